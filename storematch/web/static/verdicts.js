// Sends verdicts, and remembers them so that they can be undone in turn.

import { byId, showError } from "./dom.js";
import { post } from "./server.js";

const histories = new Map();
const who = byId("who");
who.value = localStorage.getItem("who") ?? "";
who.oninput = () => localStorage.setItem("who", who.value);

export const reviewer = () => who.value.trim();

/** One entry for each of the reviewer's steps: the pairs that it decided, or none and the name of its `bulk`. */
export function historyOf(alignment) {
  if (!histories.has(alignment)) histories.set(alignment, []);
  return histories.get(alignment);
}

/** `step` is a list for the verdicts that are undone together. */
export async function decide(alignment, action, { source, target }, details = {}, step = []) {
  const outcome = await post("verdict", { alignment, action, source, target, who: reviewer(), ...details });
  showError(null);
  if (action === "undo") forget(alignment, outcome);
  else if (step.push(outcome) === 1) historyOf(alignment).push(step);
  return outcome;
}

/** `filter` is that of the table, and `expected` the number of pairs that the reviewer was told of. */
export async function decideAll(alignment, action, filter, expected, comment) {
  const outcome = await post("bulk", { alignment, action, who: reviewer(), comment }, { ...filter, expected });
  if (outcome.step) historyOf(alignment).push(Object.assign([], { bulk: outcome.step }));
  return outcome;
}

export function undoAll(alignment, step) {
  histories.set(alignment, historyOf(alignment).filter(({ bulk }) => bulk !== step));
  return post("bulk", { alignment, action: "undo", step });
}

export const isSame = (one, other) => one?.source === other?.source && one?.target === other?.target;

export function forget(alignment, pair) {
  const history = historyOf(alignment);
  const step = history.findLast((pairs) => pairs.some((decided) => isSame(decided, pair)));
  step?.splice(step.findLastIndex((decided) => isSame(decided, pair)), 1);
  if (step?.length === 0) history.splice(history.indexOf(step), 1);
}
