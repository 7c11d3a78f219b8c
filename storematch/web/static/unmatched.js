// The Unmatched view: which term and candidate are chosen, and what each command does to them.

import { announce, byId, fill, h, options, showError, spelled } from "./dom.js";
import { drawCandidates, drawCompared, drawCoverage, drawTerms } from "./pairing.js";
import { get, link, post, queue } from "./server.js";
import { Tree } from "./tree.js";
import { reviewer } from "./verdicts.js";

const PAGE = 50;
const TYPING_PAUSE = 120; // milliseconds before a search
const MOVING_PAUSE = 30; // and before a term's candidates are asked for, which a held key skips
const [filters, lookup] = [byId("term-filters"), byId("lookup")];
const inTurn = queue(showError);
const ownTree = new Tree(byId("own-tree"), inTurn(narrowTo));
const otherTree = new Tree(byId("other-tree"), inTurn(pickFromTree));

let alignment, inverses, branch, page, typing;
let chosen; // a row of the page
let shown; // the chosen term with its candidates, for `shown.search`
let isDue; // `shown` is of another term, or from before a verdict
let candidate;
let history = []; // of this view's verdicts: the term's row, and the request that undoes each

const side = () => filters.elements.side.value;
const otherSide = () => (side() === "source" ? "target" : "source");
const place = (of = side()) => ({ alignment: alignment.name, side: of });

export const showUnmatched = inTurn(async ({ contents, alignment: wanted }) => {
  const isNew = wanted.name !== alignment?.name;
  [alignment, inverses] = [wanted, contents.inverses];
  fill(byId("pair-relation"), options(contents.relations));
  for (const option of filters.elements.side.options) option.textContent = `Terms of ${alignment[option.value]}`;
  if (isNew) {
    filters.reset();
    history = [];
    turnSides();
  }
  await load(isNew ? 0 : page?.offset);
  await choose(page.rows.find(({ iri }) => iri === chosen?.iri) ?? page.rows[0]);
  if (!document.activeElement.matches("header select")) byId("term-list").focus();
});

function turnSides() {
  branch = chosen = shown = candidate = null;
  for (const id of ["term-list", "candidates", "compared"]) fill(byId(id));
  fill(byId("claim"), "Reading the ontologies…");
  lookup.ariaLabel = `Search ${alignment[otherSide()]}`;
  lookup.placeholder = `${lookup.ariaLabel}  ( / )`;
  ownTree.reset(place(), alignment[side()], "choose a branch to work on");
  otherTree.reset(place(otherSide()), alignment[otherSide()], "choose a candidate");
}

async function load(offset = 0) {
  const selection = Object.fromEntries(new FormData(filters));
  page = await get("unmatched/list", { ...place(), ...selection, term: branch, offset });
  page.state = selection.state;
  drawCoverage(page.counts);
  fill(byId("branch"), branch && h("button", { class: "small", "aria-label": `Remove the filter: under ${page.branch}`, onclick: inTurn(() => narrowTo(null)) }, `Under ${page.branch} ✕`));
}

async function choose(row) {
  if (row?.iri !== chosen?.iri) {
    lookup.value = byId("term-comment").value = "";
    byId("pair-relation").value = "equivalent";
  }
  chosen = row;
  drawTerms(page, chosen, inTurn(choose));
  byId("no-match").disabled = !row;
  if (!row) {
    shown = candidate = byId("pairing-body").ariaBusy = null;
    for (const id of ["candidates", "compared"]) fill(byId(id));
    fill(byId("claim"), "No term is left here.");
    byId("make-pair").disabled = byId("doubt-pair").disabled = true;
    return void Promise.all([ownTree.show([]), otherTree.show([])]);
  }
  byId("pairing-body").ariaBusy = true;
  isDue = true;
  clearTimeout(typing);
  typing = setTimeout(inTurn(catchUp), MOVING_PAUSE);
}

async function findCandidates() {
  const search = lookup.value;
  shown = { ...(await get("unmatched/candidates", { ...place(), term: chosen.iri, search })), search };
  for (const row of shown.pairs) {
    const pair = { alignment: alignment.name, source: row.source, target: row.target };
    row.href = link({ view: "review", ...pair });
    if (row.status === "removed") row.why = (await get("pair", pair)).record?.removed;
  }
  drawCoverage(shown.counts);
  pick(0);
}

/** The chosen term and what is typed may be ahead of what is shown. */
async function catchUp() {
  const hasMoved = isDue;
  if (!chosen || !(isDue || shown.search !== lookup.value)) return;
  await findCandidates();
  byId("pairing-body").ariaBusy = isDue = false;
  if (hasMoved) Promise.all([ownTree.show(shown.path), otherTree.show(shown.other_path, true)]);
}

/** A pair is made only from candidates that were in view when the key was pressed. */
const ifSeen = (command) => (...given) => {
  const seen = shown;
  return inTurn(async () => {
    await catchUp();
    return shown === seen ? command(...given) : announce("Nothing was saved: the candidates had not shown yet.");
  })();
};

function pick(number) {
  if (shown && (shown.candidates[number] || number === 0)) compare(shown.candidates[number]);
}

function compare(hit) {
  candidate = hit;
  byId("make-pair").disabled = byId("doubt-pair").disabled = !candidate;
  drawCandidates(shown, candidate, inTurn(pick));
  drawCompared(shown, candidate, [alignment[side()], alignment[otherSide()]]);
}

async function pickFromTree({ iri }) {
  await catchUp();
  if (shown) compare({ iri, ...(await get("unmatched/about", { ...place(otherSide()), term: iri })) });
}

async function narrowTo(row) {
  branch = row?.iri;
  if (row?.leaf && row.state !== "left out") filters.elements.state.value = row.state;
  await refilter();
  byId("term-list").focus();
}

async function refilter() {
  await load();
  await choose(page.rows[0]);
}

/** A decided term stays in its place until the page is turned. */
async function turnPage(direction, toLast) {
  const remaining = page.rows.filter(({ state }) => state === page.state).length;
  if (direction > 0 ? page.offset + page.rows.length >= page.total : page.offset === 0) return false;
  await load(direction > 0 ? page.offset + remaining : Math.max(page.offset - PAGE, 0));
  await choose(page.rows.at(toLast ? -1 : 0));
  return true;
}

async function move(direction) {
  const row = page.rows[page.rows.indexOf(chosen) + direction];
  if (row) await choose(row);
  return Boolean(row) || turnPage(direction, direction < 0);
}

const send = (path, body) => post(path, { alignment: alignment.name, who: reviewer(), ...body }).then(
  (outcome) => (showError(null), outcome),
  (error) => Promise.reject(new Error(`Not saved. ${error.message}`)));

async function decide(path, about, details, state, told) {
  const { notices, row } = await send(path, { ...about, ...details, comment: byId("term-comment").value });
  history.push({ term: { ...chosen }, side: side(), path, about });
  chosen.state = state ?? chosen.state;
  if (!(await move(1))) await choose(chosen);
  byId("term-list").focus();
  announce([told(row), ...notices].join(" "));
}

async function judgePair(action) {
  if (!candidate) return announce("Choose a candidate first.");
  const about = { [side()]: chosen.iri, [otherSide()]: candidate.iri };
  const relation = byId("pair-relation").value;
  const details = { action, relation: side() === "source" ? relation : inverses[relation] };
  const accepts = action === "accept";
  await decide("verdict", about, details, accepts ? "matched" : null, (row) => `${accepts ? "Accepted" : "Unsure"}: ${spelled(row)}.`);
}

async function noMatch() {
  if (!chosen) return;
  const told = `No match exists for ${chosen.name}.`;
  await decide("term_verdict", { side: side(), term: chosen.iri }, { action: "no-match" }, "no-match", () => told);
}

async function takeBack({ term, side: of, path, about }) {
  await send(path, { ...about, action: "undo" });
  if (of !== side()) {
    filters.elements.side.value = of;
    turnSides();
    await load();
  }
  if (!page.rows.some(({ iri }) => iri === term.iri)) await load(page.offset);
  const row = page.rows.find(({ iri }) => iri === term.iri) ?? term;
  await choose(row);
  await catchUp();
  row.state = shown.state;
  drawTerms(page, chosen, inTurn(choose));
  announce(`Undone: the verdict on ${term.name}.`);
}

async function clear() {
  await catchUp();
  if (!shown?.no_match) return announce("There is no verdict to undo.");
  history = history.filter(({ about }) => about.term !== chosen.iri);
  return takeBack({ term: chosen, side: side(), path: "term_verdict", about: { side: side(), term: chosen.iri } });
}

export const commands = {
  accept: ifSeen(() => judgePair("accept")),
  unsure: ifSeen(() => judgePair("unsure")),
  noMatch: inTurn(noMatch),
  undo: inTurn(() => (history.length ? takeBack(history.pop()) : clear())),
  clear: inTurn(clear),
  pick: inTurn((number) => catchUp().then(() => pick(number))),
  down: inTurn(() => move(1)),
  up: inTurn(() => move(-1)),
  next: inTurn(() => turnPage(1)),
  previous: inTurn(() => turnPage(-1)),
  relate: inTurn((relation) => {
    byId("pair-relation").value = relation;
    if (shown) compare(candidate);
  }),
  toTable: () => byId("term-list").focus(),
};

const BUTTONS = { "make-pair": "accept", "doubt-pair": "unsure", "no-match": "noMatch", "undo-term": "undo", "next-terms": "next", "previous-terms": "previous" };
for (const [id, command] of Object.entries(BUTTONS)) byId(id).onclick = () => commands[command]();
byId("pair-relation").onchange = () => shown && compare(candidate);

let filtering;
filters.oninput = ({ target }) => {
  clearTimeout(filtering);
  if (target.name === "side") inTurn(turnSides)();
  filtering = setTimeout(inTurn(refilter), target.name === "search" ? TYPING_PAUSE : 0);
};
filters.onsubmit = (event) => {
  event.preventDefault();
  clearTimeout(filtering);
  inTurn(refilter)();
  commands.toTable();
};

lookup.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(inTurn(catchUp), TYPING_PAUSE);
};
lookup.onkeydown = (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.isComposing || !(step || event.key === "Enter")) return;
  event.preventDefault();
  if (step) inTurn(() => catchUp().then(() => pick(Math.max(shown?.candidates.indexOf(candidate) + step, 0))))();
  else if (!event.repeat) commands.accept();
};
