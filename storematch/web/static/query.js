// The query console.

import { byId, counted, fill, h, options, showError, table } from "./dom.js";
import { post, turns } from "./server.js";

const [text, chooser, status] = ["query-text", "saved-name", "query-status"].map(byId);
const runs = turns();
let saved, alignment;

export async function showQuery(shown) {
  [saved, alignment] = [shown.contents.queries, shown.alignment?.name];
  byId("endpoint").textContent = new URL("sparql", location).href;
  byId("through").disabled = !alignment;
  fill(chooser, chooser.options[0], options(saved.map(({ name }) => name)));
  chooser.value = "";
  showParameters();
}

function showParameters() {
  const query = saved.find(({ name }) => name === chooser.value);
  fill(byId("saved-parameters"), query && [
    Object.entries(query.parameters).map(([name, value]) =>
      h("label", {}, `${name} `, h("input", { name, required: true, size: 14, value: name === "alignment" ? alignment : value }))),
    h("button", {}, "Fill in and run"),
    h("span", { class: "muted" }, query.summary),
  ]);
}

async function run() {
  const isCurrent = runs();
  const started = performance.now();
  status.textContent = "Running…";
  try {
    const { header, rows, more } = await post("query", { query: text.value, through: byId("through").checked ? alignment : undefined });
    if (!isCurrent()) return;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    status.textContent = `${counted(rows.length, "row")} in ${seconds} s.${more ? " There are more." : ""}`;
    fill(byId("answer"), table(header, rows));
  } catch (error) {
    if (!isCurrent()) return;
    status.textContent = "";
    fill(byId("answer"), h("p", { class: "fault", role: "alert" }, error.message));
  }
}

chooser.onchange = showParameters;
byId("run").onclick = run;
text.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
};
byId("saved").onsubmit = async (event) => {
  event.preventDefault();
  text.value = await post("saved", { ...Object.fromEntries(new FormData(event.target)), query: chooser.value });
  showError(null);
  byId("through").checked = false;
  await run();
};
