// All text reaches the page through these functions, and so as text.

export const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// setText leaves text that is the same alone, so that it can be selected.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const kept = new WeakMap();

// list keeps one child of parent for each item. A child lasts as long as its key does, so
// it keeps its focus. make returns {element, update}, and update is optional.
export function list(parent, items, keyOf, make) {
  const before = kept.get(parent) ?? new Map(), after = new Map();
  for (const item of items) {
    const key = keyOf(item), child = before.get(key) ?? make(item);
    child.update?.(item);
    after.set(key, child);
  }
  kept.set(parent, after);
  const elements = [...after.values()].map(child => child.element);
  if (elements.length !== parent.children.length || elements.some((element, i) => element !== parent.children[i])) {
    parent.replaceChildren(...elements);
  }
}
