// Building and updating the page. Text is only ever added as text nodes, so no name can be markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Changes only what differs, so that focus and a text selection survive each refresh.
export function show(parent, ...children) {
  const wanted = document.createDocumentFragment();
  wanted.append(...present(children));
  morph(parent, wanted);
}

function morph(parent, wanted) {
  const nodes = [...wanted.childNodes];
  const keyOf = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(keyOf(node))) spare.set(keyOf(node), []);
    spare.get(keyOf(node)).push(node);
  }
  // A keyed node is never reused for another key: a button must not change its meaning under a hand.
  const kept = nodes.map((node) => update(spare.get(keyOf(node))?.shift(), node));
  [...spare.values()].flat().forEach((node) => node.remove());
  kept.forEach((node, index) => {
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
  });
}

function update(old, node) {
  if (!old || old.isEqualNode(node)) return old ?? node;
  if (old.classList?.contains("asking")) return old;
  if (old instanceof Text) return Object.assign(old, { data: node.data });
  for (const { name } of [...old.attributes]) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) old.setAttribute(name, value);
  morph(old, node);
  return old;
}

// For an order that cannot be undone: the first press shows the button's `data-armed`, the second acts.
export function twice(button, act) {
  const swap = () => {
    [button.textContent, button.dataset.armed] = [button.dataset.armed, button.textContent];
    button.classList.toggle("asking");
  };
  const wasAsking = button.classList.contains("asking");
  swap();
  if (wasAsking) return act();
  button.focus();
  button.addEventListener("blur", () => button.classList.contains("asking") && swap(), { once: true });
}

// The page asks the daemon again, without waiting for its next turn.
export const refreshNow = () => document.dispatchEvent(new Event("stale"));

// `act` is given the form's fields, and the value of the button that was pressed.
export function onSubmit(id, act) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    act(Object.fromEntries(new FormData(event.target)), event.submitter?.value);
  });
}

export const option = (value, text = value) => html("option", { value, "data-key": value }, text);

export const missionButton = (id, text = id) =>
  html("button", { class: "link", "data-action": "openStory", "data-key": id }, text);

export const badge = (text, kind = text) => html("span", { class: `badge ${kind}` }, text);

export function table(headings, rows) {
  const head = html("tr", {}, headings.map((heading) => html("th", { scope: "col" }, heading)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows));
}
