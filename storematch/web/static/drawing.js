// Two small trees side by side: what lies above each term, the term, and what lies below it.

import { svg } from "./dom.js";

const [STEP, BOX, INDENT, PADDING] = [26, 22, 20, 7]; // pixels
const ruler = document.createElement("canvas").getContext("2d");
let observer;

export function drawing(pair) {
  const terms = [pair.source, pair.target];
  const picture = svg("svg", { class: "drawing", role: "img", "aria-label": described(pair) });
  const level = Math.max(...terms.map((term) => neighbours(term, "above").length));
  const depth = Math.max(...terms.map((term) => neighbours(term, "below").length));
  picture.setAttribute("height", (level + 1 + depth) * STEP);
  observer?.disconnect();
  observer = new ResizeObserver(([{ contentRect }]) => picture.replaceChildren(...shapes(untangled(pair), level, contentRect.width)));
  observer.observe(picture);
  return picture;
}

/** Matched terms lie nearest to the pair, in the same order on both sides, so that lines seldom cross. */
function untangled({ source, target, links }) {
  const sorted = (term, end) => {
    const rank = ({ iri }) => (links.findIndex((link) => link[end] === iri) + 1 || links.length + 1);
    const [above, below] = [term.above, term.below].map((terms) => terms.toSorted((one, other) => rank(one) - rank(other)));
    return { ...term, above, below };
  };
  return { source: sorted(source, 0), target: sorted(target, 1), links };
}

function neighbours(term, direction) {
  const more = term[`more_${direction}`];
  return more ? [...term[direction], { link: `${more} more`, name: "" }] : term[direction];
}

function shapes({ source, target, links }, level, width) {
  const gap = Math.max(24, Math.min(80, width / 9));
  const column = (width - gap) / 2 - 1;
  const indent = Math.min(INDENT, column / 14);
  const [left, right] = [layout(source, level, 1, column, indent), layout(target, level, column + gap + 1, column, indent)];
  const joined = links.flatMap(([from, to]) => {
    const ends = [left.find(({ iri }) => iri === from), right.find(({ iri }) => iri === to)];
    for (const end of ends) end.linked = true;
    return curve(...ends, "link");
  });
  const selves = [left, right].map((nodes) => nodes.find((node) => node.self));
  return [branches(left, indent), branches(right, indent), ...joined, curve(...selves, "proposal"), ...left.map(box), ...right.map(box)];
}

function layout(term, level, x, width, indent) {
  const node = (about, line, inset) => ({ ...about, x: x + inset, y: (line + 0.5) * STEP, width: width - inset });
  return [
    ...neighbours(term, "above").map((about, place) => node(about, level - 1 - place, indent)),
    node({ name: term.name, self: true }, level, 0),
    ...neighbours(term, "below").map((about, place) => node(about, level + 1 + place, indent)),
  ];
}

function branches(nodes, indent) {
  const self = nodes.find((node) => node.self);
  const elbows = nodes.map(({ x, y }) => `M${self.x + indent / 2},${self.y} V${y} H${x}`);
  return svg("path", { d: elbows.join(" ") });
}

function curve(from, to, kind) {
  const start = from.x + from.width;
  const middle = (start + to.x) / 2;
  return svg("path", { class: kind, d: `M${start},${from.y} C${middle},${from.y} ${middle},${to.y} ${to.x},${to.y}` });
}

function box({ x, y, width, name, link, self, linked }) {
  const room = width - 2 * PADDING;
  const via = link ? `${fitted(link, name ? room / 2 : room)} ` : "";
  return svg("g", { class: self ? "self" : linked && "linked" },
    svg("title", {}, [link, name].filter(Boolean).join(" ")),
    svg("rect", { x, y: y - BOX / 2, width: Math.max(width, 0), height: BOX, rx: 4 }),
    svg("text", { x: x + PADDING, y }, svg("tspan", { class: "via" }, via), fitted(name, room - measured(via))));
}

function measured(text) {
  ruler.font = "12.5px system-ui, sans-serif";
  return ruler.measureText(text).width;
}

function fitted(text, room) {
  const letters = [...text.slice(0, 200)];
  if (measured(letters.join("")) <= room) return letters.join("");
  while (letters.length && measured(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("")}…`;
}

function described({ source, target, links }) {
  const listed = (term, direction) => neighbours(term, direction).map(({ link, name }) => `${link} ${name}`.trim()).join(", ") || "nothing";
  const nameIn = (term, wanted) => [...term.above, ...term.below].find(({ iri }) => iri === wanted).name;
  return [
    ...[source, target].map((term) => `Above ${term.name}: ${listed(term, "above")}. Below it: ${listed(term, "below")}.`),
    ...links.map(([from, to]) => `${nameIn(source, from)} is matched with ${nameIn(target, to)}.`),
  ].join(" ");
}
