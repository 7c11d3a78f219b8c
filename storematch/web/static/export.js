// Downloads of the alignment as it now stands.

import { h } from "./dom.js";
import { address } from "./server.js";

export async function showExport({ contents: { formats }, alignment: { name: alignment }, show }) {
  const line = (href, title, extension) =>
    h("li", {}, h("span", {}, h("a", { href, download: "" }, title)), h("code", { class: "muted" }, alignment + extension));
  show(
    h("h2", {}, "Export"),
    h("p", { class: "muted" }, "SSSOM keeps verdicts and rejected pairs, and can be edited in a spreadsheet and imported again. The report is one page to send to a colleague."),
    h("ul", { class: "lines" },
      formats.map(({ name, title, extension }) => line(address("export", { alignment, format: name }), title, extension)),
      line(address("report", { alignment }), "Report", ".html")));
}
