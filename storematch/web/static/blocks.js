// Block matchings: the ontologies cut into topics, to review one at a time.

import { count, counted, h, options } from "./dom.js";
import { get, link } from "./server.js";

export async function showBlocks({ contents, alignment, place, show }) {
  const title = h("h2", {}, "Blocks");
  const fits = ({ source, target }) => source === alignment?.source && target === alignment?.target;
  const matching = contents.blocks.find(({ name }) => name === place.blocks) ?? contents.blocks.find(fits) ?? contents.blocks[0];
  if (!matching) {
    return show(title, h("p", {}, "Blocks cut two ontologies into topics, to review one at a time. The store has none yet. Make some with ",
      h("code", {}, "storematch blocks SOURCE TARGET -k 10 --store STORE --name NAME"), "."));
  }
  const onchange = ({ target }) => (location.hash = link({ view: "blocks", alignment: alignment?.name, blocks: target.value }));
  const chooser = h("select", { "aria-label": "Block matching", onchange }, options(contents.blocks.map(({ name }) => name)));
  chooser.value = matching.name;
  show(title, h("p", { class: "empty" }, "Reading the blocks…"));
  const blocks = await get("blocks", { name: matching.name });

  const members = (ontology, names, size) => h("p", {},
    h("span", { class: "muted" }, `${ontology}, ${counted(size, "term")}: `),
    names.join(", "), size > names.length && ` and ${count(size - names.length)} more`);
  show(title,
    h("div", { class: "row" }, chooser, h("span", { class: "muted" }, `${counted(blocks.length, "block")} of ${matching.source} and ${matching.target}, by ${matching.method}`)),
    h("div", { class: "cards" }, blocks.map(({ label, source, target, sizes }, index) => h("article", { class: "card" },
      h("h3", {}, `${index + 1}. ${label}`),
      members(matching.source, source, sizes[0]),
      members(matching.target, target, sizes[1]),
      fits(matching) && h("a", { href: link({ view: "review", alignment: alignment.name, blocks: matching.name, block: index + 1 }) },
        `Review the pairs of block ${index + 1}`)))));
}
