// Sets of pairs that cannot all hold, why not, and what repair would do.

import { announce, counted, h, spelled } from "./dom.js";
import { get, link, post } from "./server.js";
import { decide, isSame } from "./verdicts.js";

const MOST_LISTED = 20; // of the pairs that repair would change

export async function showConflicts({ alignment: about, show }) {
  const alignment = about.name;
  const title = h("h2", { tabindex: -1 }, "Conflicts");
  const wordsOf = ({ source_label, relation, target_label }) => spelled({ source_name: source_label, relation, target_name: target_label });

  async function draw() {
    show(title, h("p", { class: "empty" }, "Looking for conflicts…"));
    const { total, conflicts, repair } = await get("conflicts", { alignment });
    const found = total ? `${counted(total, "conflict")}. Rejecting one pair of a conflict settles it.` : "None found.";
    const isRemoved = (pair) => repair?.removed.some((other) => isSame(other, pair) && other.relation === pair.relation);
    show(title,
      h("p", {}, found, total > conflicts.length && ` The first ${conflicts.length} are shown.`),
      h("p", { class: "muted" }, "This is the fast reasoner's answer. ", h("code", {}, `storematch check ${alignment}`), " asks a complete reasoner."),
      repair?.removed.length > 0 && plan(repair),
      conflicts.map(({ message, pairs, steps }) => h("article", { class: "card" },
        h("p", {}, h("strong", {}, message)),
        h("ol", { class: "chain" }, steps.map(({ text, origin }) => h("li", {}, h("small", {}, origin === "alignment" ? origin : about[origin]), " ", text))),
        pairs.length ? h("ul", { class: "lines" }, pairs.map((pair) => line(pair, isRemoved(pair)))) : h("p", { class: "muted" }, "The ontologies have this fault without the alignment."),
        pairs.length > 0 && pairs.every(({ accepted }) => accepted) && h("p", { class: "muted" }, "Repair leaves this to you, as every pair is accepted."))));
  }

  const doing = (work) => async ({ target }) => {
    target.disabled = true;
    const told = await work().finally(() => (target.disabled = false));
    announce(told);
    await draw();
    title.focus();
  };

  function plan({ removed, restored }) {
    const listed = (verb, pairs) => pairs.length > 0 && h("p", {},
      `Repair would ${verb} ${counted(pairs.length, "pair")}: `, pairs.slice(0, MOST_LISTED).map(wordsOf).join("; "), pairs.length > MOST_LISTED ? "; …" : ".");
    const onclick = doing(async () => {
      const done = await post("repair", { alignment });
      return `Repair removed ${counted(done.removed.length, "pair")}. Review lists them, and Accept puts one back.`;
    });
    return h("div", { class: "notice" }, listed("remove", removed), listed("put back", restored), h("button", { class: "primary", onclick }, "Repair"));
  }

  function line(pair, isRemoved) {
    const [{ source, target, confidence, accepted }, words] = [pair, wordsOf(pair)];
    const onclick = doing(async () => {
      await decide(alignment, "reject", { source, target });
      return `Rejected: ${words}. Undo is in Review.`;
    });
    return h("li", {},
      h("a", { href: link({ view: "review", alignment, source, target }) }, words),
      accepted && h("span", { class: "accepted" }, "accepted"),
      isRemoved && h("span", { class: "removed" }, "repair would remove it"),
      h("span", { class: "number" }, confidence.toFixed(2)),
      h("button", { class: "small", "aria-label": `Reject ${words}`, onclick }, "Reject"));
  }

  await draw();
}
