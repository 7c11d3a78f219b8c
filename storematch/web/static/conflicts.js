// Sets of pairs that cannot all hold.

import { announce, counted, h, spelled } from "./dom.js";
import { get, link } from "./server.js";
import { decide } from "./verdicts.js";

export async function showConflicts({ alignment: { name: alignment }, show }) {
  const title = h("h2", { tabindex: -1 }, "Conflicts");

  async function draw() {
    show(title, h("p", { class: "empty" }, "Looking for conflicts…"));
    const { total, conflicts } = await get("conflicts", { alignment });
    const found = total ? `${counted(total, "conflict")}. Rejecting one pair of a conflict settles it.` : "None found.";
    show(title,
      h("p", {}, found, total > conflicts.length && ` The first ${conflicts.length} are shown.`),
      h("p", { class: "muted" }, "This is the fast check. ", h("code", {}, `storematch check ${alignment}`), " asks a complete reasoner."),
      conflicts.map(({ message, pairs }) => h("article", { class: "card" },
        h("p", {}, message),
        pairs.length ? h("ul", { class: "lines" }, pairs.map(line)) : h("p", { class: "muted" }, "The ontologies have this fault without the alignment."))));
  }

  function line({ source, target, relation, source_label, target_label, confidence, accepted }) {
    const words = spelled({ source_name: source_label, relation, target_name: target_label });
    const reject = async () => {
      await decide(alignment, "reject", { source, target });
      announce(`Rejected: ${words}. Undo is in Review.`);
      await draw();
      title.focus();
    };
    return h("li", {},
      h("a", { href: link({ view: "review", alignment, source, target }) }, words),
      accepted && h("span", { class: "accepted" }, "accepted"),
      h("span", { class: "number" }, confidence.toFixed(2)),
      h("button", { class: "small", "aria-label": `Reject ${words}`, onclick: reject }, "Reject"));
  }

  await draw();
}
