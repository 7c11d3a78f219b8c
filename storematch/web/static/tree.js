// One ontology's hierarchy, with the coverage of each branch.

import { count, fill, h } from "./dom.js";
import { get, turns } from "./server.js";

export class Tree {
  #opened = []; // by hand; a repeat asks for more children
  #path = []; // from a root to the term in view
  #turns = turns();

  /** `choose` is called with a term whose name is clicked. */
  constructor(element, choose) {
    Object.assign(this, { element, choose });
  }

  reset(place, title, hint) {
    Object.assign(this, { place, title, hint });
    [this.#opened, this.#path] = [[], []];
    fill(this.element);
  }

  /** With `unfolded`, the last term's children show too. */
  async show(path, unfolded = false) {
    this.#path = unfolded ? [...path, null] : path;
    if (await this.#draw()) {
      const line = this.element.querySelector("[aria-current]");
      if (line) this.element.scrollTop = line.offsetTop - this.element.clientHeight / (unfolded ? 4 : 2);
    }
  }

  async #draw() {
    const isCurrent = this.#turns();
    const open = [...this.#opened, ...this.#path.slice(0, -1).filter((iri) => !this.#opened.includes(iri))];
    const branches = await get("unmatched/tree", { ...this.place, open, shown: this.#path.filter(Boolean) });
    if (!isCurrent()) return false;
    const focused = this.element.contains(document.activeElement) && document.activeElement.dataset.key;
    const drawn = new Set(); // a term under several others unfolds once
    fill(this.element, h("h3", {}, this.title, h("small", {}, this.hint)), this.#branch("", branches, drawn));
    [...this.element.querySelectorAll("button")].find(({ dataset }) => dataset.key === focused)?.focus();
    return true;
  }

  #branch(iri, branches, drawn) {
    const { rows, more } = branches[iri];
    const extend = () => {
      this.#opened.push(...(this.#opened.includes(iri) ? [iri] : [iri, iri]));
      this.#draw();
    };
    drawn.add(iri);
    return h("ul", {},
      rows.map((row) => this.#line(row, branches, drawn)),
      more > 0 && h("li", {}, h("button", { class: "more", "data-key": `more ${iri}`, onclick: extend }, `${count(more)} more…`)));
  }

  #line(row, branches, drawn) {
    const isOpen = !row.leaf && Object.hasOwn(branches, row.iri) && !drawn.has(row.iri);
    const toggle = () => {
      this.#opened = isOpen ? this.#opened.filter((iri) => iri !== row.iri) : [...this.#opened, row.iri];
      if (isOpen && this.#path.includes(row.iri)) this.#path = this.#path.slice(0, this.#path.indexOf(row.iri) + 1);
      this.#draw();
    };
    const share = `${count(row.matched)} of ${count(row.size)} have a partner`;
    return h("li", {},
      h("div", { "aria-current": row.iri === this.#path.findLast(Boolean) && "true" },
        row.leaf
          ? h("span", { class: "fold" })
          : h("button", { class: "fold", "data-key": `fold ${row.iri}`, "aria-expanded": String(isOpen), "aria-label": `Below ${row.name}`, onclick: toggle }),
        h("button", { class: "name", "data-state": row.state, "data-key": row.iri, dir: "auto", title: `${row.name} (${row.state})`, onclick: () => this.choose(row) }, row.name),
        !row.leaf && [
          h("span", { class: "number", title: share }, `${count(row.matched)}/${count(row.size)}`),
          h("progress", { value: row.matched, max: row.size, "aria-label": share }),
        ]),
      isOpen && this.#branch(row.iri, branches, drawn));
  }
}
