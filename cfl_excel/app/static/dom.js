// Building elements, and bringing the page up to date without losing the focus or typed text.
// Text only ever goes into text nodes and attributes, so a name can never become markup.

const PROPERTIES = new Set(["value", "checked", "selected", "scene"]);
const propertiesOf = new WeakMap();

/** An element. `h("p.note.small", {title: "Hi"}, "text", child)`. False and null are left out. */
export function h(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  const options = content[0]?.constructor === Object ? content.shift() : {};
  const { class: moreClasses = "", style = {}, ...rest } = options;
  const className = [...classes, moreClasses].flat().filter(Boolean).join(" ");
  if (className) element.className = className;
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
  element.append(...content.flat(Infinity).filter((child) => child || child === 0));

  const properties = {};
  for (const [name, value] of Object.entries(rest)) {
    if (PROPERTIES.has(name) || name.startsWith("on")) properties[name] = value;
    else if (name.startsWith("aria-") && value != null) element.setAttribute(name, value);
    else if (value || value === 0) element.setAttribute(name, value === true ? "" : value);
  }
  propertiesOf.set(Object.assign(element, properties), properties);
  return element;
}

/** Make the parent's children like these. One with the same tag and `key` is kept, and changed. */
export function patch(parent, wanted) {
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(identity(node))) spare.set(identity(node), []);
    spare.get(identity(node)).push(node);
  }
  const nodes = wanted.filter(Boolean).map((node) => {
    const old = spare.get(identity(node))?.shift();
    return old ? updated(old, node) : node;
  });
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function identity(node) {
  return `${node.nodeName} ${node.getAttribute?.("key") ?? node.classList?.[0] ?? ""}`;
}

function updated(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  updateAttributes(old, fresh);
  // A custom element draws its own inside.
  if (!old.localName.includes("-")) patch(old, [...fresh.childNodes]);
  updateProperties(old, propertiesOf.get(fresh));
  return old;
}

function updateAttributes(old, fresh) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    // It is the reader who opens a <details> or closes it.
    if (value === old.getAttribute(name) || name === "open") continue;
    if (name === "style") old.style.cssText = fresh.style.cssText;
    else if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
}

function updateProperties(element, properties) {
  const before = propertiesOf.get(element);
  for (const name of Object.keys({ ...before, ...properties })) {
    const isBeingTyped = element === document.activeElement && element.localName === "input";
    if (name === "value" && isBeingTyped && before.value === properties.value) continue;
    if (element[name] !== properties[name]) element[name] = properties[name] ?? null;
  }
  propertiesOf.set(element, properties);
}
