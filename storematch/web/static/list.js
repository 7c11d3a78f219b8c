// Draws the left half of the review: the histogram, the counts and the table.

import { byId, count, counted, fill, h, options, symbol } from "./dom.js";

const MARKS = { accepted: "✓", rejected: "✕", removed: "–", unsure: "?", proposed: "", candidate: "○" };
const body = byId("pairs").tBodies[0];

export function drawRows(rows, choose) {
  const hadFocus = body.contains(document.activeElement);
  fill(body, rows.map((row, place) => {
    const line = h("tr", { tabindex: -1, onclick: () => choose(place) });
    drawRow(line, row);
    return line;
  }));
  return hadFocus;
}

export function redrawRow(place, row) {
  drawRow(body.rows[place], row);
}

function drawRow(line, row) {
  const spoken = (text, sign) => [h("span", { "aria-hidden": "true" }, sign), h("span", { class: "unseen" }, text)];
  line.dataset.status = row.status;
  fill(line,
    h("td", { class: `mark ${row.status}`, title: row.status }, spoken(row.status, MARKS[row.status])),
    h("td", { class: "name", title: row.source_name, dir: "auto" }, row.source_name),
    h("td", { class: "relation", title: row.relation }, spoken(row.relation, symbol(row.relation))),
    h("td", { class: "name", title: row.target_name, dir: "auto" }, row.target_name),
    h("td", { class: "number" }, row.confidence.toFixed(2)));
}

/** Only the chosen row is a tab stop. Only the table scrolls, so a narrow window stays on the terms. */
export function markChosen(place, focus) {
  for (const line of body.rows) {
    line.ariaSelected = line.sectionRowIndex === place;
    line.tabIndex = line.sectionRowIndex === place ? 0 : -1;
  }
  const line = body.rows[place];
  if (!line) return;
  if (focus) line.focus({ preventScroll: true });
  const scroller = byId("scroller");
  const highest = line.offsetTop - 2 * line.offsetHeight;
  const lowest = line.offsetTop + 2 * line.offsetHeight - scroller.clientHeight;
  scroller.scrollTop = Math.min(highest, Math.max(lowest, scroller.scrollTop));
}

export function drawCounts({ accepted, rejected, proposed, removed, unsure }) {
  byId("progress").max = accepted + rejected + proposed + unsure || 1;
  byId("progress").value = accepted + rejected;
  const parts = [[proposed, "to review"], [accepted, "accepted"], [rejected, "rejected"], [removed, "removed"]];
  if (unsure) parts.push([unsure, "unsure"]);
  fill(byId("counts"), parts.map(([number, words]) => h("span", {}, `${count(number)} ${words}`)));
}

export const binRange = (bin, bins) => `${(bin / bins).toFixed(2)} to ${((bin + 1) / bins).toFixed(2)}`;

export function drawHistogram(bars, chosen, toggle) {
  const histogram = byId("histogram");
  const focused = [...histogram.children].indexOf(document.activeElement);
  fill(histogram, bars.map((pairs, bin) => {
    const title = `Confidence ${binRange(bin, bars.length)}: ${counted(pairs, "pair")}`;
    const bar = h("span", {});
    bar.style.height = pairs ? `max(2px, ${100 * Math.sqrt(pairs / Math.max(...bars))}%)` : 0; // or the top bar dwarfs all
    const pressed = String(bin === chosen);
    return h("button", { title, "aria-label": title, "aria-pressed": pressed, disabled: !pairs, onclick: () => toggle(bin) }, bar);
  }));
  histogram.children[focused]?.focus();
}

export function drawChips(chips) {
  fill(byId("chips"), chips.map(([text, onclick]) =>
    h("button", { class: "small", "aria-label": `Remove the filter: ${text}`, onclick }, `${text} ✕`)));
}

export function drawPager({ offset, total, rows }) {
  byId("range").textContent = total ? `${count(offset + 1)}–${count(offset + rows.length)} of ${count(total)}` : "";
  byId("previous").disabled = offset === 0;
  byId("next").disabled = offset + rows.length >= total;
}

export function drawChoices(select, values) {
  const chosen = select.value;
  fill(select, select.options[0], options([...new Set([...values, chosen])].filter(Boolean)));
  select.value = chosen;
}
