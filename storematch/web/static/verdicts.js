// Sends verdicts, and remembers them so that they can be undone in turn.

import { byId, showError } from "./dom.js";
import { post } from "./server.js";

const histories = new Map();
const who = byId("who");
who.value = localStorage.getItem("who") ?? "";
who.oninput = () => localStorage.setItem("who", who.value);

/** One entry for each of the reviewer's steps: the pairs that it decided. */
export function historyOf(alignment) {
  if (!histories.has(alignment)) histories.set(alignment, []);
  return histories.get(alignment);
}

/** `step` is a list for the verdicts that are undone together. */
export async function decide(alignment, action, { source, target }, details = {}, step = []) {
  const outcome = await post("verdict", { alignment, action, source, target, who: who.value.trim(), ...details });
  showError(null);
  if (action === "undo") forget(alignment, outcome);
  else if (step.push(outcome) === 1) historyOf(alignment).push(step);
  return outcome;
}

export const isSame = (one, other) => one?.source === other?.source && one?.target === other?.target;

export function forget(alignment, pair) {
  const history = historyOf(alignment);
  const step = history.findLast((pairs) => pairs.some((decided) => isSame(decided, pair)));
  step?.splice(step.findLastIndex((decided) => isSame(decided, pair)), 1);
  if (step?.length === 0) history.splice(history.indexOf(step), 1);
}
