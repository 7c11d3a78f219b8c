"""Verdicts outlive the alignment that they were given on."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from storematch.model import Alignment, Correspondence, Relation, Verdict
from storematch.model.contradictions import is_earlier, settled
from storematch.model.errors import warn
from storematch.model.iris import orcid_iri

Pair = tuple[str, str]
History = Callable[[Pair], Iterable[tuple[Relation, Verdict]]]  # the verdicts that later ones overruled

PAIRS_SHOWN = 5

_LEFT_OUT = "Left out {} of the file's verdicts, as the store has later ones for their pairs:"
_UNSIGNED = "Left out {} of the file's `Not` rows, as they name no reviewer and these verdicts stand:"
_REPLACED = "The file's verdicts replaced {} in the store that may be later, as the dates do not tell:"


def carry_verdicts(previous: Alignment, new: Alignment, history: History = lambda _: ()) -> Alignment:
    """The new alignment, in which each pair with a previous verdict has its previous record.

    A verdict in `new`, which comes from an edited file, goes first unless it is known to be the older one.
    """
    earlier, arrived = _by_pair(facing(previous, new).records), _by_pair(new.records)
    notices: dict[str, list[Correspondence]] = defaultdict(list)
    for pair, records in earlier.items():
        decided = [record for record in records if record.verdict]
        edited = [record for record in arrived[pair] if record.verdict]
        differs = bool(decided and edited) and not _says_all(edited, decided)
        outdated = is_earlier(_latest(edited), _latest(decided))
        outdated = outdated or (differs and _was_overruled(edited, history(pair)))
        if not decided or (edited and not outdated):
            if differs and not _is_surely_later(edited, decided):
                notices[_REPLACED].append(decided[0])
            arrived[pair] = [_continued(record, (decided or records)[0]) for record in arrived[pair]]
            continue
        ruled = {relation for c in decided if c.verdict for relation in (c.relation, c.verdict.proposed)}
        # The pair's other, undecided records stay only if they were there beside the verdict.
        beside = {record.relation for record in records} - ruled
        if differs:
            notices[_LEFT_OUT].append(decided[0])
        elif any(
            c.accepted and c.relation is r.relation for c in decided for r in arrived[pair] if r.negated
        ):
            notices[_UNSIGNED].append(decided[0])
        others = (record for record in arrived[pair] if record.relation in beside and not record.verdict)
        arrived[pair] = [*decided, *others]
    for notice, records in notices.items():
        more = f"; and {len(records) - PAIRS_SHOWN:,} more" if records[PAIRS_SHOWN:] else ""
        warn(f"{notice.format(len(records))} {'; '.join(map(_described, records[:PAIRS_SHOWN]))}{more}.")
    return settled(new.with_records(record for records in arrived.values() for record in records))


def facing(previous: Alignment, new: Alignment) -> Alignment:
    """The previous alignment, turned round if the new one has its ontologies the other way."""
    swapped = (previous.source, previous.target) == (new.target, new.source)
    return previous.reversed() if swapped and previous.source != previous.target else previous


def _by_pair(records: Iterable[Correspondence]) -> dict[Pair, list[Correspondence]]:
    grouped: dict[Pair, list[Correspondence]] = defaultdict(list)
    for record in records:
        grouped[record.pair].append(record)
    return grouped


def _decisions(records: list[Correspondence]) -> set[tuple[bool, str]]:
    return {(record.accepted, record.relation) for record in records}


def _verdicts(records: list[Correspondence]) -> list[Verdict]:
    return [record.verdict for record in records if record.verdict]


def _person(verdict: Verdict) -> str | None:
    """A file spells an ORCID in full."""
    return verdict.who and (orcid_iri(verdict.who) or verdict.who)


def _latest(records: list[Correspondence]) -> str:
    return max((verdict.when or "" for verdict in _verdicts(records)), default="")


def _says_all(edited: list[Correspondence], decided: list[Correspondence]) -> bool:
    """Whether nothing is lost if the file's verdicts take the place of the store's."""

    def words(records: list[Correspondence]) -> set[str]:
        return {text.strip() for v in _verdicts(records) for text in (_person(v), v.comment) if text}

    return _decisions(edited) == _decisions(decided) and words(decided) <= words(edited)


def _is_surely_later(edited: list[Correspondence], decided: list[Correspondence]) -> bool:
    """A row that has the very second of the store's verdict is that verdict, exported and then edited."""
    ours, theirs = _latest(decided), _latest(edited)
    same_person = set(map(_person, _verdicts(edited))) == set(map(_person, _verdicts(decided)))
    return is_earlier(ours, theirs) or (ours == theirs and "T" in ours and same_person)


def _was_overruled(edited: list[Correspondence], overruled: Iterable[tuple[Relation, Verdict]]) -> bool:
    """Whether the file only repeats what the store held before its present verdict."""

    def repeats(record: Correspondence, relation: Relation, old: Verdict) -> bool:
        verdict = record.verdict
        if not (verdict and verdict.when and (old.when or "").startswith(verdict.when)):
            return False
        alike = (record.relation, verdict.accepted, _person(verdict)) == (
            relation,
            old.accepted,
            _person(old),
        )
        return alike and verdict.comment in (None, old.comment)

    past = list(overruled)
    return all(any(repeats(record, *old) for old in past) for record in edited)


def _described(record: Correspondence) -> str:
    [verdict] = _verdicts([record])
    parts = (
        f"{record.source.name} {record.relation.symbol} {record.target.name},",
        "accepted" if verdict.accepted else "rejected",
        verdict.who and f"by {verdict.who}",
        verdict.when and f"on {verdict.when}",
        verdict.comment and f"('{verdict.comment[:200]}')",
    )
    return " ".join(filter(None, parts))


def _continued(record: Correspondence, before: Correspondence) -> Correspondence:
    """A file's verdict, with what the file could not carry."""
    verdict, earlier = record.verdict, before.verdict
    if verdict is None:
        return record
    if verdict.proposed is None:
        verdict = replace(verdict, proposed=earlier.proposed if earlier else before.relation)
    unchanged = _decisions([record]) == _decisions([before])
    if unchanged and earlier and (earlier.when or "").startswith(verdict.when or ""):
        verdict = replace(verdict, when=earlier.when)
    evidence, runners_up = record.evidence or before.evidence, record.runners_up or before.runners_up
    return replace(record, verdict=verdict, evidence=evidence, runners_up=runners_up)
