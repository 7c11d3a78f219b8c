// The review: which page and pair are shown, and what each command does to them.

import { drawDetail } from "./detail.js";
import { announce, byId, counted, fill, h, options, sentence, showError, spelled } from "./dom.js";
import * as list from "./list.js";
import { get, link, post, queue, turns } from "./server.js";
import { decide, decideAll, forget, historyOf, isSame, undoAll } from "./verdicts.js";

const PAGE = 50;
const TYPING_PAUSE = 200; // milliseconds before a search
const DONE = { accept: "Accepted", reject: "Rejected", unsure: "Unsure" };
const filters = byId("filters");
const details = turns();

let alignment, block, bin, page, detailRequest;
let chosen; // a row; usually one of the page's
const inTurn = queue(showError);

export const showReview = inTurn(async ({ contents, alignment: shown, place }) => {
  const wanted = place.block ? { blocks: place.blocks, block: place.block } : null;
  const isNew = shown.name !== alignment?.name;
  if (isNew) {
    filters.reset();
    bin = page = chosen = null;
    list.drawRows([]);
    details();
    fill(byId("detail"));
    Object.assign(byId("no-pairs"), { hidden: false, textContent: "Reading the alignment…" });
  }
  const offset = isNew || wanted || block ? 0 : page?.offset;
  [alignment, block] = [shown, wanted];
  byId("source-heading").textContent = shown.source;
  byId("target-heading").textContent = shown.target;
  fill(byId("new-relation"), options(contents.relations));
  fill(byId("add").querySelector("select"), options(contents.relations));
  await load(offset);
  const pair = place.source && place.target ? await rowOf(place) : page.rows.find((row) => isSame(row, chosen));
  choose(pair ?? page.rows[0], document.activeElement !== byId("alignment"));
});

const rowOf = async ({ source, target }) => (await get("pair", { alignment: alignment.name, source, target })).row;
const placeOf = (pair) => page?.rows.findIndex((row) => isSame(row, pair)) ?? -1;

const currentFilter = () => ({ ...Object.fromEntries(new FormData(filters)), ...block, bin });

async function load(offset = 0) {
  const selection = currentFilter();
  const isAsking = selection.status === "questions";
  if (isAsking) announce("Choosing questions…");
  const status = isAsking ? "" : selection.status;
  page = await get(isAsking ? "questions" : "pairs", { alignment: alignment.name, ...selection, status, offset, limit: PAGE });
  page.status = status;
  byId("rematch").hidden = !isAsking;
  byId("open-bulk").hidden = filters.elements.order.disabled = isAsking;
  const hadFocus = list.drawRows(page.rows, inTurn((place) => choose(page.rows[place], true)));
  list.drawCounts(page.counts);
  list.drawPager(page);
  list.drawHistogram(page.histogram, bin, (clicked) => filterBy(clicked === bin ? null : clicked));
  list.drawChoices(filters.elements.kind, page.kinds);
  list.drawChoices(filters.elements.relation, page.relations);
  list.drawChips([
    bin !== null && [`Confidence ${list.binRange(bin, page.histogram.length)}`, () => filterBy(null)],
    block && [`Block ${block.block} of ${block.blocks}`, () => (location.hash = link({ view: "review", alignment: alignment.name }))],
  ].filter(Boolean));
  const isDone = page.status === "proposed" && !page.counts.proposed;
  byId("no-pairs").hidden = page.total > 0;
  byId("no-pairs").textContent = isDone ? "Nothing is left to review. Unmatched has the terms without a partner." : "No pair fits these filters.";
  return hadFocus;
}

const refilter = inTurn(async () => {
  const hadFocus = await load();
  choose(page.rows[0], hadFocus);
  announce(`${counted(page.total, "pair")} found.`);
});

function filterBy(newBin) {
  bin = newBin;
  refilter();
}

function choose(row, focus) {
  if (!isSame(row, chosen)) byId("comment").value = "";
  chosen = row;
  list.markChosen(placeOf(row), focus);
  byId("accept").disabled = byId("reject").disabled = byId("unsure").disabled = !row;
  byId("new-relation").value = row?.relation ?? "equivalent";
  showDetail();
}

async function showDetail() {
  const [isCurrent, panel] = [details(), byId("detail")];
  panel.ariaBusy = Boolean(chosen);
  if (!chosen) return fill(panel);
  if (!panel.querySelector(".terms")) fill(panel, h("h2", {}, spelled(chosen)), h("p", {}, "Reading the ontologies…"));
  await Promise.allSettled([detailRequest]); // one at a time, or a held key would use up the connections
  if (!isCurrent()) return;
  const asked = chosen;
  detailRequest = get("pair", { alignment: alignment.name, source: asked.source, target: asked.target });
  const pair = await detailRequest;
  if (!isCurrent()) return;
  if (pair.row && chosen === asked) update(pair.row); // unless a verdict has come in between
  drawDetail(panel, { ...pair, isCandidate: asked.status === "candidate" }, alignment, commands);
  drawSentence();
  panel.ariaBusy = false;
  panel.scrollTop = 0;
}

/** What Accept would say. */
function drawSentence() {
  const line = byId("detail").querySelector(".sentence");
  if (line && chosen) fill(line, sentence(chosen.source_name, byId("new-relation").value, chosen.target_name));
}

/** A decided pair stays in its place until the page is turned. */
function update(row) {
  const place = placeOf(row);
  if (place >= 0) list.redrawRow(place, (page.rows[place] = row));
  if (isSame(row, chosen)) chosen = row;
}

async function send(action, pair, given, step, notices = []) {
  const outcome = await decide(alignment.name, action, pair, given, step).catch((error) => {
    throw new Error(`Not saved. ${error.message}`);
  });
  notices.push(...outcome.notices);
  list.drawCounts(outcome.counts);
  if (outcome.row) update(outcome.row);
  return outcome.row;
}

async function turnPage(direction, focus, toLast) {
  const remaining = page.rows.filter((row) => !page.status || row.status === page.status).length;
  const isAtTheEnd = direction > 0 ? page.offset + page.rows.length >= page.total : page.offset === 0;
  if (isAtTheEnd) return false;
  await load(direction > 0 ? page.offset + remaining : Math.max(page.offset - PAGE, 0));
  choose(page.rows.at(toLast ? -1 : 0), focus);
  return true;
}

async function move(direction) {
  const row = page.rows[placeOf(chosen) + direction];
  if (row) choose(row, true);
  return Boolean(row) || turnPage(direction, true, direction < 0);
}

async function judge(action) {
  if (!chosen) return;
  const relation = byId("new-relation").value;
  const given = { comment: byId("comment").value, relation: relation === chosen.relation ? "" : relation };
  const notices = [];
  const row = await send(action, chosen, given, undefined, notices);
  byId("comment").value = "";
  const isOnPage = placeOf(row) >= 0;
  const moved = isOnPage && (await move(1));
  if (!moved) choose(row, true);
  announce(`${DONE[action]}: ${spelled(row)}.${isOnPage && !moved ? " That was the last pair." : ""}${notices.map((notice) => ` ${notice}`).join("")}`);
}

async function takeBack(pairs) {
  let row;
  for (const pair of pairs) {
    row = await send("undo", pair).catch((error) => {
      if (/has no verdict/.test(error.message)) forget(alignment.name, pair); // someone else undid it
      throw error;
    });
  }
  if (!row || placeOf(row) < 0) await load(page.offset);
  choose(row ?? page.rows[0], true);
  announce(row ? `Undone: ${spelled(row)} is ${row.status} again.` : "Undone: the added pair is gone.");
}

async function clear() {
  if (["accepted", "rejected", "unsure"].includes(chosen?.status)) await takeBack([chosen]);
  else announce("There is no verdict to undo.");
}

async function offerBulk() {
  const [dialog, filter] = [byId("bulk"), currentFilter()];
  if (filter.status === "questions") return announce("Questions are answered one by one.");
  const { undecided } = await get("pairs", { alignment: alignment.name, ...filter, limit: 1 });
  if (!undecided) return announce("No pair of this filter is left to review.");
  byId("bulk-title").textContent = `Decide ${counted(undecided, "pair")} at once`;
  dialog.returnValue = "";
  dialog.onclose = inTurn(async () => {
    const action = dialog.returnValue;
    if (!action) return;
    announce("Saving…");
    const { count } = await decideAll(alignment.name, action, filter, undecided, byId("comment").value);
    await reload(`${DONE[action]} ${counted(count, "pair")} in bulk. U takes it back.`);
  });
  dialog.showModal();
}

async function takeBackAll(step) {
  announce("Undoing…");
  const { count } = await undoAll(alignment.name, step);
  await reload(`Undone: the verdicts in bulk on ${counted(count, "pair")}.`);
}

async function reload(message) {
  await load();
  choose(page.rows[0], true);
  announce(message);
}

async function rematch() {
  announce("Matching again…");
  const { added, removed } = await post("rematch", { alignment: alignment.name });
  await reload(`Matched again: ${counted(added, "pair")} added, ${counted(removed, "pair")} taken out. These are new questions.`);
}

export const commands = {
  rematch: inTurn(rematch),
  unsure: inTurn(() => judge("unsure")),
  bulk: inTurn(offerBulk),
  clearAll: inTurn(takeBackAll),
  accept: inTurn(() => judge("accept")),
  reject: inTurn(() => judge("reject")),
  clear: inTurn(clear),
  undo: inTurn(() => {
    const step = historyOf(alignment.name).at(-1);
    if (step?.bulk) return takeBackAll(step.bulk);
    return step ? takeBack([...step]) : clear();
  }),
  down: inTurn(() => move(1)),
  up: inTurn(() => move(-1)),
  next: inTurn(() => turnPage(1, true)),
  previous: inTurn(() => turnPage(-1, true)),
  relate: inTurn((relation) => {
    byId("new-relation").value = relation;
    drawSentence();
  }),
  toTable: inTurn(() => list.markChosen(placeOf(chosen), true)),
  show: inTurn((row) => choose(row, true)),
  replace: inTurn(async (old, rival) => {
    const [step, given] = [[], { comment: byId("comment").value }];
    const row = await send("accept", rival, given, step);
    await send("reject", old, given, step);
    if (placeOf(old) < 0 || !(await move(1))) choose(chosen, true);
    announce(`Accepted ${spelled(row)} in place of ${spelled(old)}.`);
  }),
};

for (const id of ["accept", "reject", "unsure", "undo", "next", "previous", "rematch"]) byId(id).onclick = () => commands[id]();

byId("open-bulk").onclick = () => commands.bulk();
byId("new-relation").onchange = drawSentence;

let typing;
filters.oninput = ({ target }) => {
  clearTimeout(typing);
  typing = setTimeout(refilter, target.matches("input") ? TYPING_PAUSE : 0);
};
filters.onsubmit = (event) => {
  event.preventDefault();
  clearTimeout(typing);
  refilter();
  commands.toTable();
};

const adding = byId("add");
byId("open-add").onclick = () => adding.showModal();
adding.querySelector("[type=button]").onclick = () => adding.close();
adding.onsubmit = async (event) => {
  event.preventDefault();
  const { relation, ...pair } = Object.fromEntries(new FormData(event.target));
  const fault = adding.querySelector(".fault");
  try {
    const row = await send("accept", pair, { relation });
    fault.textContent = "";
    event.target.reset();
    adding.close();
    commands.show(row);
    announce(`Accepted: ${spelled(row)}.`);
  } catch (error) {
    fault.textContent = error.message;
  }
};
