"""The state of a store's network, for the page and the report."""

from collections import Counter
from dataclasses import dataclass
from html import escape

from storematch.model import InputError
from storematch.model.network import alignment_name
from storematch.reasoning.conflicts.coherence import all_conflicts
from storematch.reasoning.deadline import Deadline, OutOfTime
from storematch.reasoning.explain.findings import distinct
from storematch.reasoning.explain.verbaliser import Verbaliser
from storematch.store.protocol import Store
from storematch.store.schema.catalog import read_catalog
from storematch.workflow.coherence.checking import stored_union
from storematch.workflow.network.drawing import Edge, network_svg
from storematch.workflow.network.reading import names_around, open_network

PATIENCE = 20  # seconds
MOST_CONFLICTS = 20  # that are spelled out
LEGEND = "A line is an alignment, with its number of pairs. If dashed it is stale, and if red in a conflict."


@dataclass(frozen=True)
class Overview:
    svg: str
    notes: tuple[str, ...]
    conflicts: tuple[str, ...]  # the first of those that run through several alignments

    def html(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"{self.svg}{notes}<ul>{''.join(f'<li>{escape(text)}</li>' for text in self.conflicts)}</ul>"


def overview(store: Store, around: str | None = None) -> Overview | None:
    """Of all alignments, or of those that chains join to the one named. None if that is only one."""
    catalog = read_catalog(store)
    names = sorted(catalog.alignments) if around is None else names_around(catalog, around)
    if len(names) < 2:
        return None
    try:
        network = open_network(store, names)
        pooled, merged = stored_union(store, names)
    except InputError as error:
        return Overview("", (f"The network is not drawn. {error}",), ())
    try:
        found, verbaliser = distinct(all_conflicts(merged, Deadline(PATIENCE))[0]), Verbaliser(merged)
        involved = [name for conflict in found for name in verbaliser.alignments(conflict)]
        between = [conflict for conflict in found if verbaliser.alignments(conflict)[1:]]
        messages = tuple(map(verbaliser.summary, between[:MOST_CONFLICTS]))
        state = f"Conflicts between alignments: {len(between):,}. The fast reasoner can miss some."
        state += " To mend them, run: storematch repair --all" * bool(between)
    except OutOfTime:
        involved, messages = [], ()
        state = f"Conflicts are not shown, as the check took over {PATIENCE} s. Run storematch check --all."
    held = Counter(map(alignment_name, pooled))
    statuses, conflicts = Counter((alignment_name(r), r.status) for r in pooled.records), Counter(involved)
    edges = [
        Edge(
            name,
            network.ends[name],
            held[name],
            statuses[name, "accepted"],
            statuses[name, "removed"],
            catalog.alignments[name].stale,
            conflicts[name],
        )
        for name in names
    ]
    return Overview(network_svg(edges), (LEGEND, state), messages)
