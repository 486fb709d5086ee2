// The sandbox's bar loads the page again, which would empty a half-filled form. So while a form is half filled,
// the bar is sent from here, and the page is changed in place as a refresh changes it. Nothing typed is stored.

// A page that answers a form, such as a refusal, has no address at which it could be loaded again.
const answersAForm = live?.hasAttribute("data-answers-a-form");

function isChanged(box) {
  if (box.options) return box.selectedIndex !== Math.max([...box.options].findIndex((option) => option.defaultSelected), 0);
  return box.matches("[type=checkbox], [type=radio]") ? box.checked !== box.defaultChecked : box.value !== box.defaultValue;
}

function hasHalfFilledForm() {
  const boxes = document.querySelectorAll("main form[method=post] :is(select, input:not([type=hidden]))");
  return [...boxes].some((box) => answersAForm || isChanged(box));
}

async function sendInPlace(form, button) {
  const address = button?.getAttribute("formaction") ?? form.action;
  const reply = await fetch(address, { method: "POST", body: new FormData(form, button) });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  if (!page.getElementById("sandbox")) {
    const why = Object.assign(document.createElement("p"), { className: "banner" });
    why.textContent = page.querySelector("main p").textContent;
    return document.getElementById("problems").replaceChildren(why);
  }
  offerButtonsThatNeedScript(page);
  for (const part of answersAForm ? [".who", "#sandbox", "#problems"] : ["#live"]) {
    patch(document.querySelector(part), page.querySelector(part));
  }
  // A refresh leaves alone a box that is in use, but the bar's own box must show the new time.
  const clock = "#clock [name=time]";
  if (page.querySelector(clock)) document.querySelector(clock).value = page.querySelector(clock).value;
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || !form.closest("#sandbox") || !hasHalfFilledForm()) return;
  event.preventDefault();
  sendInPlace(form, event.submitter)
    .catch(() => (document.getElementById("stale").hidden = false))
    .finally(() => form.removeAttribute("aria-busy"));
});
