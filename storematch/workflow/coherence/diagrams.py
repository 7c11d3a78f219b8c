"""An explanation as a diagram, in Mermaid's or Graphviz's language."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from storematch.reasoning.explain.explanation import Part, Step
from storematch.reasoning.explain.findings import Pair
from storematch.workflow.coherence.explaining import Explanation

_ARROWS = {"subclass": "kind of", "type": "instance of", "broader": "narrower than", "exact": "exact match"}
_DOT_STYLES = {"stated": "solid", "alignment": "bold, color=blue", "faint": "dotted"}
_MERMAID_ARROWS = {"stated": "-->", "alignment": "==>", "faint": "-.->"}


class Edge(NamedTuple):
    start: Part
    label: str
    end: Part
    style: str


def mermaid(explanation: Explanation) -> str:
    def quoted(text: str) -> str:
        return '"' + re.sub(r"[^\w ,.'()=-]", lambda found: f"#{ord(found[0])};", _one_line(text)) + '"'

    nodes, edges, faulty = _graph(explanation)
    lines = [f"  n{number}[{quoted(part.label)}]" for part, number in nodes.items()]
    lines += [
        f"  n{nodes[e.start]} {_MERMAID_ARROWS[e.style]}|{quoted(e.label)}| n{nodes[e.end]}" for e in edges
    ]
    lines += [f"  style n{number} stroke:red,stroke-width:3px" for number in faulty]
    return "\n".join(["flowchart BT", *lines])


def dot(explanation: Explanation) -> str:
    def quoted(text: str) -> str:
        return '"' + _one_line(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    nodes, edges, faulty = _graph(explanation)
    lines = [
        f"  n{n} [label={quoted(part.label)}{', color=red' * (n in faulty)}];" for part, n in nodes.items()
    ]
    lines += [
        f"  n{nodes[e.start]} -> n{nodes[e.end]} [label={quoted(e.label)}, style={_DOT_STYLES[e.style]}];"
        for e in edges
    ]
    return "\n".join(["digraph explanation {", "  rankdir=BT;", "  node [shape=box];", *lines, "}"])


def _one_line(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text)


def _graph(explanation: Explanation) -> tuple[dict[Part, int], list[Edge], list[int]]:
    edges = [edge for cause in explanation.causes for step in cause.steps for edge in _edges(step)]
    if not edges:
        edges += [_edge(pair, pair.relation) for pair in explanation.pairs]
        edges += [_edge(pair, "chosen") for pair in explanation.lost_to]
    parts = dict.fromkeys(part for edge in edges for part in (edge.start, edge.end))
    nodes = {part: number for number, part in enumerate(parts or [Part(explanation.summary, None)])}
    subjects = {cause.subject for cause in explanation.causes} - {None}
    return (
        nodes,
        list(dict.fromkeys(edges)),
        [number for part, number in nodes.items() if part.iri in subjects],
    )


def _edge(pair: Pair, label: str) -> Edge:
    ends = Part(pair.source_label, pair.source), Part(pair.target_label, pair.target)
    return Edge(ends[0], f"{label} {pair.confidence:.2f}", ends[1], "alignment")


def _edges(step: Step) -> Iterator[Edge]:
    style, parts = "alignment" if step.origin == "alignment" else "stated", step.parts
    label = _ARROWS.get(step.axiom, step.axiom.removesuffix("-properties"))
    if step.axiom in ("fact", "no-fact"):
        yield Edge(parts[0], "not " * (step.axiom == "no-fact") + parts[1].label, parts[2], style)
    else:
        yield from (
            Edge(start, label, end, style) for start, end in pairwise(parts if parts[1:] else parts * 2)
        )
    yield from (Edge(part, "of", entity, "faint") for part in parts for entity in part.mentions)
