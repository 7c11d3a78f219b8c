"""Two alignments that meet in a third ontology, joined into one."""

from collections import defaultdict
from dataclasses import replace

from storematch.model import Alignment, Correspondence, Entity, InputError, Kind, Relation
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import SEMAPV
from storematch.workflow.alignments.direction import each_facing, facing
from storematch.workflow.alignments.exchange import AlignmentSpec, as_alignment

DIGITS = 6

_SAME, _BELOW, _ABOVE = Relation.EQUIVALENT, Relation.NARROWER, Relation.BROADER
_PARTS = (Relation.PART_OF, Relation.MEMBER_OF, Relation.SUBSTANCE_OF)

# From A to M and from M to B, what follows for A and B. Of all other combinations, nothing does.
TABLE: dict[tuple[Relation, Relation], Relation] = {
    **{(_SAME, relation): relation for relation in Relation if relation is not Relation.OTHER},
    (_BELOW, _BELOW): _BELOW,
    (_BELOW, Relation.DISJOINT): Relation.DISJOINT,
    (Relation.OVERLAPPING, _BELOW): Relation.OVERLAPPING,
    (_ABOVE, _BELOW): Relation.OVERLAPPING,  # both include M, which is not empty in a coherent ontology
    (Relation.INSTANCE_OF, _BELOW): Relation.INSTANCE_OF,
    **{(_BELOW, part): part for part in _PARTS},
    **{(part, _BELOW): part for part in _PARTS},
}
TABLE |= {(second.inverse, first.inverse): result.inverse for (first, second), result in TABLE.items()}

_IMPLIED_BY = {_BELOW: (_SAME,), _ABOVE: (_SAME,), Relation.OVERLAPPING: (_SAME, _BELOW, _ABOVE)}


def compose(first: AlignmentSpec, second: AlignmentSpec, aggregation: str = "product") -> Alignment:
    """`aggregation` makes one confidence of two. Of several ways to one correspondence, the best counts."""
    import numpy as np

    from storematch.measures.aggregation import AGGREGATIONS, combined

    if aggregation not in AGGREGATIONS:
        raise InputError(f"There is no aggregation '{aggregation}'.{did_you_mean(aggregation, AGGREGATIONS)}")
    into, out_of = each_facing(*facing(as_alignment(first), as_alignment(second)))
    onward = defaultdict(list)
    for step in out_of:
        onward[step.source.iri].append(step)
    ways = [(a, b) for a in into for b in onward[a.target.iri] if (a.relation, b.relation) in TABLE]
    steps = np.array([(a.confidence, b.confidence) for a, b in ways]).reshape(-1, 2)
    best: dict[tuple[tuple[str, str], Relation], Correspondence] = {}
    for (a, b), confidence in zip(ways, combined(aggregation, *steps.T).round(DIGITS).tolist(), strict=True):
        chained = _chained(a, b, confidence)
        key = chained.pair, chained.relation
        if key not in best or confidence > best[key].confidence:
            best[key] = chained

    def is_implied(c: Correspondence) -> bool:
        stronger = (best.get((c.pair, relation)) for relation in _IMPLIED_BY.get(c.relation, ()))
        return any(other and other.confidence >= c.confidence for other in stronger)

    return Alignment(tuple(c for c in best.values() if not is_implied(c)), into.source, out_of.target)


def _chained(first: Correspondence, second: Correspondence, confidence: float) -> Correspondence:
    relation = TABLE[first.relation, second.relation]
    source, target = first.source, second.target
    if relation not in (Relation.INSTANCE_OF, Relation.HAS_INSTANCE):
        kind = source.kind or target.kind or first.target.kind or second.source.kind
        source, target = _of_kind(source, kind), _of_kind(target, kind)
    stated = first.confidence_stated or second.confidence_stated
    return Correspondence(
        source, target, relation, confidence, SEMAPV + "MappingChaining", confidence_stated=stated
    )


def _of_kind(entity: Entity, kind: Kind | None) -> Entity:
    return entity if entity.kind else replace(entity, kind=kind)
