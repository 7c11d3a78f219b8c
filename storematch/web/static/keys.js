// The keyboard. Letter keys can be turned off, as speech input and screen readers may send them unasked.

import { byId } from "./dom.js";
import { commands as review } from "./review.js";
import { commands as unmatched } from "./unmatched.js";

const into = (field) => () => (field.focus(), field.select?.());
const showHelp = () => byId("help").showModal();
const shared = (commands) => ({
  a: commands.accept, s: commands.unsure, u: commands.undo, x: commands.clear,
  j: commands.down, k: commands.up, n: commands.next, p: commands.previous, "?": showHelp,
  "<": () => commands.relate("narrower"), ">": () => commands.relate("broader"), "=": () => commands.relate("equivalent"),
});

const VIEWS = {
  review: {
    commands: review,
    list: byId("pairs"),
    bar: byId("verdict"),
    letters: {
      ...shared(review), r: review.reject, b: review.bulk,
      c: into(byId("comment")), e: into(byId("new-relation")), "/": into(byId("filters").elements.search),
    },
  },
  unmatched: {
    commands: unmatched,
    list: byId("term-list"),
    bar: byId("pairing").firstElementChild,
    letters: {
      ...shared(unmatched), m: unmatched.noMatch,
      ...Object.fromEntries([..."123456789"].map((digit) => [digit, () => unmatched.pick(digit - 1)])),
      c: into(byId("term-comment")), e: into(byId("pair-relation")), "/": into(byId("lookup")),
      f: into(byId("term-filters").elements.search),
    },
  },
};

const letterKeys = byId("letter-keys");
letterKeys.checked = localStorage.getItem("letter-keys") !== "false";
letterKeys.onchange = () => localStorage.setItem("letter-keys", letterKeys.checked);
byId("open-help").onclick = showHelp;

function commandFor({ key, target }, { commands, list, bar, letters }) {
  if (target.matches("input, select, textarea")) {
    const leaves = key === "Enter" ? bar.contains(target) : key === "Escape" && !target.matches("form [type=search]");
    return leaves && (() => (target.blur(), commands.toTable()));
  }
  const inList = { ArrowDown: commands.down, ArrowUp: commands.up, PageDown: commands.next, PageUp: commands.previous };
  const isInList = target === document.body || list.contains(target);
  return (isInList && inList[key]) || (letterKeys.checked && letters[key.toLowerCase()]);
}

addEventListener("keydown", (event) => {
  const view = Object.entries(VIEWS).find(([id]) => !byId(id).hidden)?.[1];
  const isForOthers = event.ctrlKey || event.metaKey || event.altKey || event.isComposing;
  if (isForOthers || !view || document.querySelector("dialog[open]")) return;
  const command = commandFor(event, view);
  if (!command) return;
  event.preventDefault();
  if (!event.repeat || [view.commands.down, view.commands.up].includes(command)) command();
});
