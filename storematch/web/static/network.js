// The drawing of the store's network, and the conflicts that run through several alignments.

import { fill, h } from "./dom.js";
import { get } from "./server.js";

/** The section fills itself, as checking a large network takes a while. */
export function networkSection() {
  const section = h("section", { id: "network", "aria-label": "Network" }, h("p", { class: "muted" }, "Checking the network…"));
  get("network").then((network) => fill(section, network && [
    h("h2", {}, "Network"),
    // The server has escaped every name in it.
    network.svg && new DOMParser().parseFromString(network.svg, "image/svg+xml").documentElement,
    network.notes.map((note) => h("p", { class: "muted" }, note)),
    h("ul", {}, network.conflicts.map((message) => h("li", {}, message))),
  ]), (error) => fill(section, h("p", { class: "fault" }, error.message)));
  return section;
}
