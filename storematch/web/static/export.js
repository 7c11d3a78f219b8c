// The export form, and the random sample that tells how good the unreviewed pairs are.

import { count, counted, fill, h, showError, spelled } from "./dom.js";
import { address, get, link, post } from "./server.js";
import { decide } from "./verdicts.js";

const STATUSES = { accepted: "Accepted", proposed: "Proposed", unsure: "Unsure", rejected: "Rejected", "no-match": "Terms with no match" };
const PREDICATES = { "": "As they are", owl: "OWL", skos: "SKOS" };
const TEXTS = {
  mapping_set_id: ["Identifier", "https://example.org/mappings/a-b"],
  mapping_set_title: ["Title", ""],
  mapping_set_version: ["Version", ""],
  license: ["Licence", "https://creativecommons.org/licenses/by/4.0/"],
};
const LISTS = { creators: ["Creators", "An ORCID or a name on each line"], prefixes: ["Prefixes", "NAME=IRI on each line"] };
const SAMPLE_STEP = 50;

const field = (title, control) => h("label", {}, h("span", {}, title), control);
const caught = (action) => (event) => {
  event.preventDefault();
  action().then(() => showError(null), showError);
};

export async function showExport({ contents: { formats }, alignment: { name: alignment }, show }) {
  const state = await get("publication", { alignment });
  const statuses = h("div", { class: "row" });
  const sample = h("div", {});
  const outcome = h("p", { role: "status" });
  const form = h("form", { class: "publication", onsubmit: caught(download) },
    h("fieldset", {}, h("legend", {}, "Pairs"), statuses,
      field("Least confidence", h("input", { name: "min_confidence", type: "number", min: 0, max: 1, step: "any" }))),
    h("fieldset", {}, h("legend", {}, "File"),
      field("Format", h("select", { name: "format" }, formats.map(({ name, title, extension }) =>
        h("option", { value: name, selected: name === "sssom" }, `${title} (${extension})`)))),
      field("Predicates", h("select", { name: "predicates" },
        Object.entries(PREDICATES).map(([value, title]) => h("option", { value }, title))))),
    h("fieldset", {}, h("legend", {}, "About the set, which the store remembers"),
      Object.entries(TEXTS).map(([name, [title, placeholder]]) =>
        field(title, h("input", { name, placeholder, value: state.fields[name] }))),
      Object.entries(LISTS).map(([name, [title, placeholder]]) =>
        field(title, h("textarea", { name, placeholder, rows: 2, spellcheck: "false" }, state.fields[name])))),
    h("div", { class: "row" },
      h("button", { class: "primary" }, "Download"),
      h("a", { href: address("report", { alignment }), download: "" }, "Report"),
      h("span", { class: "muted" }, "The report is one page to send to a colleague.")),
    outcome);

  async function download() {
    outcome.textContent = "";
    const values = new FormData(form);
    const ticked = values.getAll("status");
    if (!ticked.length) throw new Error("Choose at least one status.");
    const choice = { alignment, ...Object.fromEntries(["format", "predicates", "min_confidence"].map((key) => [key, values.get(key)])) };
    if (ticked.length < Object.keys(STATUSES).length) choice.status = ticked.join();
    const edited = Object.keys(state.fields).map((key) => [key, form.elements[key].value]).filter(([key, value]) => value !== state.fields[key]);
    const { pairs, lost } = await post("publish", { ...choice, ...Object.fromEntries(edited) });
    Object.assign(state.fields, Object.fromEntries(edited));
    h("a", { href: address("export", choice), download: "" }).click();
    outcome.textContent = `The file has ${counted(pairs, "asserted pair")}.` +
      (lost.length ? ` Its format cannot carry ${lost.join("; ")}. SSSOM keeps them.` : "");
  }

  function showStatuses(counts) {
    const unticked = [...statuses.querySelectorAll("input:not(:checked)")].map((box) => box.value);
    fill(statuses, Object.entries(STATUSES).map(([value, title]) => h("label", {},
      h("input", { type: "checkbox", name: "status", value, checked: !unticked.includes(value) }), ` ${title} (${count(counts[value])})`)));
  }

  function showSample({ text, size, waiting: [pair] }) {
    const focused = sample.contains(document.activeElement) && document.activeElement.textContent;
    const button = (title, action) => h("button", { type: "button", onclick: caught(action) }, title);
    const draw = (options) => async () => showSample(await post("sample", { alignment, ...options }));
    const judge = (action) => async () => {
      await decide(alignment, action, pair);
      const now = await get("publication", { alignment });
      showStatuses(now.counts);
      showSample(now.sample);
    };
    fill(sample,
      h("p", { role: "status" }, text),
      pair && h("p", {}, h("a", { href: link({ alignment, source: pair.source, target: pair.target }) }, spelled(pair))),
      h("div", { class: "row" }, pair
        ? [button("Accept", judge("accept")), button("Reject", judge("reject")), button("Unsure", judge("unsure"))]
        : [button(size ? "Draw a new sample" : `Draw ${SAMPLE_STEP} pairs`, draw({ count: `${SAMPLE_STEP}`, new: "" })),
          size > 0 && button(`Add ${SAMPLE_STEP} pairs`, draw({ count: `${size + SAMPLE_STEP}` }))]));
    if (pair) [...sample.querySelectorAll("button")].find((other) => other.textContent === focused)?.focus();
  }

  showStatuses(state.counts);
  showSample(state.sample);
  show(h("h2", {}, "Export"), form, h("h2", {}, "Precision of the unreviewed pairs"), sample);
}
