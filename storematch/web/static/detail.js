// Draws the chosen pair: both terms, their surroundings, the evidence and the other candidates.

import { date, fill, h, spelled, symbol } from "./dom.js";
import { drawing } from "./drawing.js";

const STATUSES = { proposed: "To review", accepted: "Accepted", rejected: "Rejected", removed: "Removed", unsure: "Unsure" };
const MEANINGS = {
  documents: "words in and around the terms",
  neighbours: "0.5 is neutral",
  references: "identifiers and mappings that the ontologies state",
  replacement: "offered because an accepted pair's term was retired",
};
const WORD_BREAK = /([^\p{L}\p{M}\p{N}]+|(?<=\p{Ll})(?=\p{Lu}))/u;

export function drawDetail(panel, pair, alignment, commands) {
  const { row, record, source, target } = pair;
  const notices = [
    pair.fault,
    record?.removed,
    alignment.stale && "An ontology was replaced after this alignment was made. Match again to bring it up to date.",
  ];
  const hasKin = [source, target].some((term) => term.above.length || term.below.length);
  fill(panel,
    row ? standing(row, record, commands) : h("p", { class: "notice" }, pair.isCandidate ? "A near miss: the alignment does not have this pair. Accept adds it." : "The alignment no longer has this pair."),
    h("p", { class: "sentence" }),
    notices.filter(Boolean).map((text) => h("p", { class: "notice" }, text)),
    h("div", { class: "terms" },
      term(source, target, alignment.source),
      h("span", { class: "symbol", "aria-hidden": "true" }, symbol(row?.relation)),
      term(target, source, alignment.target)),
    h("h3", {}, "Parents and children", pair.links.length > 0 && h("span", { class: "legend" }, "matched")),
    hasKin ? drawing(pair) : h("p", { class: "muted" }, "Neither term has any."),
    h("div", { class: "grounds" },
      h("div", {}, h("h3", {}, "Evidence"), evidence(record?.evidence ?? [])),
      h("div", {}, h("h3", {}, "Runners-up"), candidates(pair, commands))));
}

function standing(row, record, commands) {
  const [verdict, { confidence_stated }] = [record.verdict ?? record.doubt, record];
  return h("div", { class: "standing" },
    h("strong", { class: row.status }, STATUSES[row.status]),
    h("span", {}, row.relation),
    h("span", {}, confidence_stated ? `confidence ${row.confidence.toFixed(2)}` : "no confidence stated"),
    verdict && [
      h("span", { class: "muted" }, [verdict.who, verdict.when && date(verdict.when), verdict.bulk && "in bulk"].filter(Boolean).join(", ")),
      verdict.comment && h("q", {}, verdict.comment),
      h("button", { class: "small", onclick: () => commands.clear() }, "Take back"),
      verdict.bulk && h("button", { class: "small", onclick: () => commands.clearAll(verdict.bulk) }, "Take back the whole step"),
    ]);
}

export function term({ iri, name, kind, names, definitions, values }, other, ontology) {
  const note = ({ role, language }) => [role !== "exact" && role !== "label" && role, language !== "en" && language].filter(Boolean).join(", ");
  const synonyms = names.map((text, place) => [place > 0 && " · ", h("bdi", {}, text.text), note(text) && h("small", {}, ` (${note(text)})`)]);
  return h("article", { class: "card term" },
    h("span", { class: "origin" }, `${ontology} · ${kind ?? "not in the ontology"}`),
    h("h2", { dir: "auto" }, differences(name, other.name)),
    h("code", {}, iri.split(/(?<=[#/])/).map((piece) => [piece, h("wbr", {})])),
    names.length > 0 && h("p", {}, h("span", { class: "muted" }, "Also: "), synonyms),
    definitions.map(({ text, language }) => h("p", { class: "definition", dir: "auto", lang: language || null }, text)),
    values.length > 0 && h("dl", {}, values.map(([property, value]) => [h("dt", {}, property), h("dd", { dir: "auto" }, value)])));
}

/** Marks the words that the other name lacks, if the two share any. */
function differences(name, other) {
  const words = (text) => text.split(WORD_BREAK).filter((word, place) => word && place % 2 === 0).map((word) => word.toLowerCase());
  const theirs = new Set(words(other));
  const sharesAny = words(name).some((word) => theirs.has(word));
  return name.split(WORD_BREAK).map((piece, place) => {
    if (place % 2) return [piece, h("wbr", {})];
    return piece && sharesAny && !theirs.has(piece.toLowerCase()) ? h("mark", {}, piece) : piece;
  });
}

function sharesText(shares) {
  return shares.map(([name, share]) => `${name.replaceAll("_", " ")} ${share > 0 ? "+" : "−"}${Math.abs(share).toFixed(1)}`).join(", ");
}

function evidence(items) {
  if (!items.length) return h("p", { class: "muted" }, "None is recorded.");
  return h("ul", { class: "lines evidence" }, items.map(({ matcher, score, source_name, target_name, shares }) =>
    h("li", {},
      h("span", {}, matcher, h("small", {}, source_name ? `“${source_name}” and “${target_name}”` : shares?.length ? sharesText(shares) : MEANINGS[matcher])),
      h("progress", { class: "score", value: score, "aria-hidden": "true" }),
      h("span", { class: "number" }, score.toFixed(2)))));
}

function candidates({ row, source, rivals, runners_up }, commands) {
  if (!rivals.length && !runners_up.length) return h("p", { class: "muted" }, "Neither term has another candidate.");
  const brief = (other) => spelled({ ...other, [other.source === source.iri ? "source_name" : "target_name"]: "…" });
  const line = (other, score, label, onclick) => h("li", {},
    h("span", { title: `${spelled(other)}\n${other.source}\n${other.target}` },
      brief(other),
      other.status && h("span", { class: `muted ${other.status}` }, ` (${other.status})`)),
    h("span", { class: "number" }, score.toFixed(2)),
    h("button", { class: "small", "aria-label": `${label}: ${spelled(other)}`, onclick }, label));
  return h("ul", { class: "lines" },
    rivals.map((other) => line(other, other.confidence, "Show", () => commands.show(other))),
    runners_up.map((other) => line(other, other.score, "Swap in", () => commands.replace(row, other))));
}
