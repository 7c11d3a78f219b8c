"""A block matching in the store: a graph of blocks and their members, and an entry in the catalog."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from storematch.model import InputError
from storematch.model.blocks import Block, BlockMatching
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import OWN, RDF, RDFS, SM, blocks_graph
from storematch.store.protocol import Change, Store, filled_with
from storematch.store.queries import query_text
from storematch.store.schema.catalog import BlocksEntry, put_alignment, read_catalog
from storematch.store.schema.sizes import count_when_filled


def block_matchings(store: Store) -> list[str]:
    """Their names."""
    return sorted(read_catalog(store).blocks)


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


def put_blocks(change: Change, entry: BlocksEntry, matching: BlockMatching) -> None:
    """In place of any block matching that had the name."""
    change.replace[entry.graph] = filled_with(lambda: _triples(entry.name, matching))
    put_alignment(change, entry)
    count_when_filled(change, entry.graph)


def _triples(name: str, matching: BlockMatching) -> Iterator[Triple]:
    for number, block in enumerate(matching.blocks, 1):
        node = NamedNode(f"{OWN}block:{name}:{number}")
        yield Triple(node, NamedNode(RDF + "type"), NamedNode(SM + "Block"))
        yield Triple(node, NamedNode(SM + "number"), Literal(number))
        yield Triple(node, NamedNode(RDFS + "label"), Literal(block.label))
        for predicate, members in (("sourceMember", block.source), ("targetMember", block.target)):
            yield from (Triple(node, NamedNode(SM + predicate), NamedNode(iri)) for iri in members)
