"""A block matching in the store: a graph of blocks and their members, and an entry in the catalog."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from storematch.model import InputError, Scope
from storematch.model.blocks import Block, BlockMatching
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import CATALOG_GRAPH, OWN, PROV, RDF, RDFS, SM, XSD, blocks_graph
from storematch.store.catalog import Run, Term, describe, one, put_subject
from storematch.store.protocol import Change, Store, filled_with
from storematch.store.queries import query_text


def block_matchings(store: Store) -> list[str]:
    """Their names."""
    entries = describe(store, CATALOG_GRAPH).values()
    return sorted(one(e, SM + "name") or "" for e in entries if SM + "BlockMatching" in e[RDF + "type"])


def read_blocks(store: Store, name: str) -> BlockMatching:
    if name not in (known := block_matchings(store)):
        raise InputError(f"The store has no block matching named '{name}'.{did_you_mean(name, known)}")
    table = store.select(query_text("blocks/members"), [blocks_graph(name)])
    members: dict[tuple[int, str], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for number, label, side, member in table.rows("number", "label", "side", "member"):
        members[int(number), label][side].add(member)
    return BlockMatching(
        tuple(
            Block(tuple(sorted(sides["source"])), tuple(sorted(sides["target"])), label)
            for (_, label), sides in sorted(members.items())
        )
    )


def put_blocks(
    change: Change, name: str, matching: BlockMatching, source: Scope, target: Scope, run: Run
) -> None:
    """In place of any block matching that had the name."""
    change.replace[blocks_graph(name)] = filled_with(lambda: _triples(name, matching))
    entry: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(SM + "BlockMatching")),
        (RDF + "type", NamedNode(PROV + "Entity")),
        (SM + "name", Literal(name)),
        (PROV + "wasGeneratedBy", NamedNode(_run_iri(name))),
        *((SM + "sourceGraph", NamedNode(graph)) for graph in source.graphs),
        *((SM + "targetGraph", NamedNode(graph)) for graph in target.graphs),
    ]
    put_subject(change, blocks_graph(name), entry)
    time = NamedNode(XSD + "dateTime")
    activity: list[tuple[str, Term | None]] = [
        (RDF + "type", NamedNode(PROV + "Activity")),
        (SM + "method", Literal(run.method)),
        (PROV + "startedAtTime", Literal(run.started, datatype=time)),
        (PROV + "endedAtTime", Literal(run.ended, datatype=time)),
        (SM + "settings", Literal(run.settings or "{}")),
        *((PROV + "used", NamedNode(graph)) for graph in source.graphs + target.graphs),
    ]
    put_subject(change, _run_iri(name), activity)


def drop_blocks(change: Change, name: str) -> None:
    change.drop.append(blocks_graph(name))
    change.forget += [(CATALOG_GRAPH, blocks_graph(name)), (CATALOG_GRAPH, _run_iri(name))]


def _run_iri(name: str) -> str:
    return f"{OWN}run:blocks:{name}"  # no name has a colon, so this is never an alignment's run


def _triples(name: str, matching: BlockMatching) -> Iterator[Triple]:
    for number, block in enumerate(matching.blocks, 1):
        node = NamedNode(f"{OWN}block:{name}:{number}")
        yield Triple(node, NamedNode(RDF + "type"), NamedNode(SM + "Block"))
        yield Triple(node, NamedNode(SM + "number"), Literal(number))
        yield Triple(node, NamedNode(RDFS + "label"), Literal(block.label))
        for predicate, members in (("sourceMember", block.source), ("targetMember", block.target)):
            yield from (Triple(node, NamedNode(SM + predicate), NamedNode(iri)) for iri in members)
