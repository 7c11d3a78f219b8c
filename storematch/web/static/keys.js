// The keyboard. Letter keys can be turned off, as speech input and screen readers may send them unasked.

import { byId } from "./dom.js";
import { commands } from "./review.js";

const search = byId("filters").elements.search;
const LETTERS = {
  a: commands.accept,
  r: commands.reject,
  u: commands.undo,
  x: commands.clear,
  j: commands.down,
  k: commands.up,
  n: commands.next,
  p: commands.previous,
  c: () => byId("comment").focus(),
  "/": () => (search.focus(), search.select()),
  "?": () => byId("help").showModal(),
};
const IN_THE_TABLE = { ArrowDown: commands.down, ArrowUp: commands.up, PageDown: commands.next, PageUp: commands.previous };
const MAY_REPEAT = [commands.down, commands.up];

const letterKeys = byId("letter-keys");
letterKeys.checked = localStorage.getItem("letter-keys") !== "false";
letterKeys.onchange = () => localStorage.setItem("letter-keys", letterKeys.checked);
byId("open-help").onclick = LETTERS["?"];

function commandFor({ key, target }) {
  if (target.matches("input, select, textarea")) {
    const leaves = key === "Enter" ? byId("verdict").contains(target) : key === "Escape" && target !== search;
    return leaves && (() => (target.blur(), commands.toTable()));
  }
  const isInTable = target === document.body || byId("pairs").contains(target);
  return (isInTable && IN_THE_TABLE[key]) || (letterKeys.checked && LETTERS[key.toLowerCase()]);
}

addEventListener("keydown", (event) => {
  const isForOthers = event.ctrlKey || event.metaKey || event.altKey || event.isComposing;
  if (isForOthers || byId("review").hidden || document.querySelector("dialog[open]")) return;
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  if (!event.repeat || MAY_REPEAT.includes(command)) command();
});
