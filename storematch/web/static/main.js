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

const VIEWS = {
  review: showReview,
  conflicts: showConflicts,
  blocks: showBlocks,
  query: showQuery,
  export: showExport,
  alignments: showAlignments,
};
const NEED_AN_ALIGNMENT = ["review", "conflicts", "export"];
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
byId("error").lastElementChild.onclick = () => showError(null);
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  showError(event.reason);
});
addEventListener("hashchange", navigate);
navigate();
