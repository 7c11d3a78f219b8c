// Shows the view that the address names, as in #view=review&alignment=NAME.

import { showAlignments } from "./alignments.js";
import { showBlocks } from "./blocks.js";
import { showConflicts } from "./conflicts.js";
import { byId, fill, h, options, showError } from "./dom.js";
import { showExport } from "./export.js";
import "./keys.js";
import { showQuery } from "./query.js";
import { showReview } from "./review.js";
import { get, link, turns } from "./server.js";
import { showUnmatched } from "./unmatched.js";

const VIEWS = {
  review: showReview,
  unmatched: showUnmatched,
  conflicts: showConflicts,
  blocks: showBlocks,
  query: showQuery,
  export: showExport,
  alignments: showAlignments,
};
const NEED_AN_ALIGNMENT = ["review", "unmatched", "conflicts", "export"];
const navigations = turns();
let view;

async function navigate() {
  const isCurrent = navigations();
  const place = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const contents = await get("contents");
  if (!isCurrent()) return;
  const { alignments } = contents;
  const alignment = place.alignment ? alignments.find(({ name }) => name === place.alignment) : alignments[0];
  view = Object.hasOwn(VIEWS, place.view) ? place.view : alignments.length === 1 ? "review" : "alignments";
  if (!alignment && NEED_AN_ALIGNMENT.includes(view)) view = "alignments";
  showError(place.alignment && !alignment ? new Error(`The store has no alignment named '${place.alignment}'.`) : null);
  showFrame(alignments, alignment);
  const section = byId(view);
  const show = (...children) => isCurrent() && fill(section, children);
  await VIEWS[view]({ contents, alignment, place, show }).catch((error) => {
    if (section.querySelector(":scope > .empty")) show(h("p", { class: "empty" }, "This could not be shown."));
    if (isCurrent()) throw error;
  });
  const languages = ["review", "unmatched"].includes(view) ? await get("languages", { alignment: alignment.name }) : [];
  if (isCurrent()) showLanguages(languages);
}

function showLanguages(languages) {
  const [select, names] = [byId("language"), new Intl.DisplayNames("en", { type: "language" })];
  const named = (tag) => (/^[a-z]{2,3}$/.test(tag) ? names.of(tag) : tag);
  fill(select, select.options[0], languages.map((value) => h("option", { value }, named(value))));
  select.value = languages.find((tag) => tag === localStorage.getItem("language")) ?? "";
  select.hidden = languages.length < 2;
}

function showFrame(alignments, alignment) {
  fill(byId("alignment"), options(alignments.map(({ name }) => name)));
  byId("alignment").value = alignment?.name;
  byId("alignment").hidden = !alignments.length;
  for (const tab of document.querySelectorAll("nav a")) {
    const isShown = tab.dataset.view === view;
    tab.href = link({ view: tab.dataset.view, alignment: alignment?.name });
    tab.ariaCurrent = isShown ? "page" : null;
    byId(tab.dataset.view).hidden = !isShown;
    if (isShown) document.title = [tab.textContent, alignment?.name, "storematch"].filter(Boolean).join(" · ");
  }
}

byId("alignment").onchange = ({ target }) => {
  location.hash = link({ view: view === "alignments" ? "review" : view, alignment: target.value });
};
byId("language").onchange = ({ target }) => {
  localStorage.setItem("language", target.value);
  navigate();
};
byId("error").lastElementChild.onclick = () => showError(null);
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  showError(event.reason);
});
addEventListener("hashchange", navigate);
navigate();
