// Draws the Unmatched view's list of terms, and the chosen term with its candidates.

import { term as card } from "./detail.js";
import { byId, count, date, fill, h, sentence, spelled } from "./dom.js";

const MARKS = { matched: ["✓", "accepted"], "no-match": ["∅", "rejected"] };

export function drawTerms({ rows, offset, total }, chosen, choose) {
  const list = byId("term-list");
  fill(list, rows.map((row, place) => {
    const [sign, colour] = MARKS[row.state] ?? ["", ""];
    return h("li", { id: `term-${place}`, role: "option", "aria-selected": String(row === chosen), onclick: () => choose(row) },
      h("span", { class: `sign ${colour}`, role: "img", "aria-label": row.state }, sign),
      h("span", { class: "name", dir: "auto", title: row.name }, row.name));
  }));
  follow(list, list, rows.indexOf(chosen));
  byId("term-range").textContent = total ? `${count(offset + 1)}–${count(offset + rows.length)} of ${count(total)}` : "No term fits.";
  byId("previous-terms").disabled = offset === 0;
  byId("next-terms").disabled = offset + rows.length >= total;
}

export function drawCoverage({ open, matched, "no-match": marked }) {
  const [bar, words] = byId("coverage").children;
  Object.assign(bar, { max: open + matched + marked || 1, value: matched + marked });
  words.textContent = `${count(open)} open · ${count(matched)} paired · ${count(marked)} no match`;
}

export function drawCandidates(shown, chosen, choose) {
  const list = byId("candidates");
  fill(list, shown.candidates.map((hit, place) => {
    const notes = [
      hit.status,
      hit.deprecated && "deprecated",
      hit.term.kind !== shown.term.kind && hit.term.kind,
      hit.taken_by.length > 0 && `paired with ${hit.taken_by.join(", ")}`,
      hit.matched && hit.matched !== hit.label && `as “${hit.matched}”`,
    ].filter(Boolean).join(" · ");
    return h("li", { id: `candidate-${place}`, role: "option", "aria-selected": String(hit === chosen), onclick: () => choose(place) },
      h("kbd", { "aria-hidden": "true" }, String(place + 1)),
      h("span", { class: "name", dir: "auto", title: notes }, hit.term.name, notes && h("small", {}, notes)),
      h("span", { class: "number" }, hit.score.toFixed(2)));
  }));
  follow(byId("lookup"), list, shown.candidates.indexOf(chosen));
}

/** `titles` are those of the term's ontology and of the other. */
export function drawCompared({ term, no_match, pairs }, candidate, titles) {
  const other = candidate?.term;
  const under = ({ above }) => above.length > 0 &&
    h("p", {}, h("span", { class: "muted" }, "Under: "), above.map(({ link, name }) => `${link} ${name}`.trim()).join(" · "));
  const cardOf = (own, beside, title) => {
    const element = card(own, beside ?? own, title);
    element.append(under(own) || "");
    return element;
  };
  const marked = no_match && ["No match exists", no_match.who, no_match.when && date(no_match.when), no_match.comment];
  fill(byId("claim"), other
    ? sentence(term.name, byId("pair-relation").value, other.name, "?")
    : ["Nothing is found for ", h("bdi", {}, term.name), ". Search, or browse the hierarchy."]);
  fill(byId("compared"),
    marked && h("p", { class: "notice" }, marked.filter(Boolean).join(" · "), " (X takes it back)"),
    pairs.map((row) => h("p", { class: "notice" }, h("a", { href: row.href }, spelled(row)), " is ", h("span", { class: row.status }, row.status), ". ", row.why)),
    h("div", { class: "sides" }, cardOf(term, other, titles[0]), other && cardOf(other, term, titles[1])));
}

function follow(control, list, place) {
  const item = list.children[place];
  if (!item) return control.removeAttribute("aria-activedescendant");
  control.setAttribute("aria-activedescendant", item.id);
  const lowest = item.offsetTop + 2 * item.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(item.offsetTop - item.offsetHeight, Math.max(lowest, list.scrollTop));
}
