// Fetches this page again and changes only what differs, so focus, selection and scroll stay put.
"use strict";
const live = document.getElementById("live");
const pause = Number(live.dataset.refresh) * 1000;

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
  if (old === document.activeElement && old.matches("input, select")) return;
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
    const reply = await fetch(address, { signal: AbortSignal.timeout(30000) });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById("live");
    stale = !fresh;
    if (fresh) {
      patch(live, fresh);
      document.title = page.title;
    }
  } catch {
    stale = true;
  }
  document.getElementById("stale").hidden = !stale;
  setTimeout(refresh, pause);
}

setTimeout(refresh, pause);
