// Building elements. Strings only ever become text nodes, so a label can never be markup.

export const byId = (id) => document.getElementById(id);

export const h = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  fill(element, children);
  return element;
}

export const options = (values) => values.map((value) => h("option", { value }, value));

export function table(header, rows) {
  return h("table", {},
    h("thead", {}, h("tr", {}, header.map((name) => h("th", { scope: "col" }, name)))),
    h("tbody", {}, rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, cell))))));
}

export const count = (number) => number.toLocaleString("en");

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const date = (iso) =>
  Number.isNaN(Date.parse(iso)) ? iso : new Date(iso).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

const SYMBOLS = { equivalent: "=", narrower: "<", broader: ">", disjoint: "≠" };

export const symbol = (relation) => SYMBOLS[relation] ?? "~";

export const spelled = (row) => `${row.source_name} ${SYMBOLS[row.relation ?? "equivalent"] ?? row.relation} ${row.target_name}`;

const SENTENCES = {
  equivalent: "means the same as",
  narrower: "is narrower than",
  broader: "is broader than",
  disjoint: "has nothing in common with",
  overlapping: "overlaps with",
  close: "means nearly the same as",
  related: "is related to",
  "instance-of": "is an instance of",
  "has-instance": "has as an instance",
  "part-of": "is a part of",
  "has-part": "has as a part",
  "member-of": "is a member of",
  "has-member": "has as a member",
  "substance-of": "is a substance of",
  "has-substance": "is made of",
};

/** A relation with both labels, so that its direction is plain. */
export const sentence = (first, relation, second, end = ".") =>
  [h("bdi", {}, first), ` ${SENTENCES[relation] ?? "has another relation to"} `, h("bdi", {}, second), end];

export function announce(message) {
  byId("announcement").textContent = message;
}

export function showError(error) {
  byId("error").hidden = !error;
  byId("error").firstElementChild.textContent = error?.message ?? "";
}
