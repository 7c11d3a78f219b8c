// The store's alignments, and how far the review of each has come.

import { count, date, h, table } from "./dom.js";
import { networkSection } from "./network.js";
import { get, link } from "./server.js";

const STATUSES = ["proposed", "accepted", "rejected", "removed"];

export async function showAlignments({ contents: { alignments }, show }) {
  const title = h("h2", {}, "Alignments");
  if (!alignments.length) {
    return show(title, h("p", {}, "The store has none yet. Make one with ",
      h("code", {}, "storematch match SOURCE TARGET --store STORE --name NAME"), "."));
  }
  const network = alignments.length > 1 && networkSection();
  const draw = (progress) => show(title, h("div", { class: "scroll" }, table(
    ["Name", "Source", "Target", "Method", "Made", "To review", "Accepted", "Rejected", "Removed"],
    alignments.map(({ name, source, target, method, made, stale }) => [
      [h("a", { href: link({ view: "review", alignment: name }) }, name), stale && h("span", { class: "removed" }, " (stale)")],
      source, target, method, date(made),
      ...STATUSES.map((status) => (progress[name] ? count(progress[name][status] ?? 0) : "…")),
    ]))), network);
  draw({});
  draw(await get("progress"));
}
