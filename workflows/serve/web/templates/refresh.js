// Fetches this page again and changes only what differs, so focus, typing and scroll stay put.
"use strict";
const live = document.getElementById("live");

function drop(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  // A box keeps what is in it, a form keeps its key and its added rows, and a copy button keeps its tick.
  if (old.matches("input, select") && (old === document.activeElement || old.name === "key")) return;
  if (old.matches("fieldset.typed, [data-copy]")) return;
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);

  // An element with an id is only ever matched to itself, so a focused link never comes to mean another.
  const wanted = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !wanted.has(child.id)) child.remove();
  const known = new Map([...old.children].filter((child) => child.id).map((child) => [child.id, child]));
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const match = child.id ? known.get(child.id) : next && !next.id && next.nodeName === child.nodeName && next;
    if (!match) {
      old.insertBefore(child, next);
      continue;
    }
    while (next !== match && !next.id) next = drop(next);
    if (next === match) next = next.nextSibling;
    else old.insertBefore(match, next);
    patch(match, child);
  }
  while (next) next = drop(next);
}

async function refresh() {
  let stale = false;
  try {
    const address = location.origin + location.pathname + location.search;
    const options = { headers: { "Delivery-Refresh": "yes" }, cache: "no-store", signal: AbortSignal.timeout(30000) };
    const reply = await fetch(address, options);
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById("live");
    stale = !fresh?.dataset.refresh;
    if (!stale) {
      offerButtonsThatNeedScript(fresh);
      patch(live, fresh);
      document.title = page.title;
    }
  } catch {
    stale = true;
  }
  document.getElementById("stale").hidden = !stale;
  refreshLater();
}

function refreshLater() {
  if (live?.dataset.refresh) setTimeout(refresh, Number(live.dataset.refresh) * 1000);
}

refreshLater();
