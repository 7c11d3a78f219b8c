"""Why a match found little or nothing, and what to try."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import compress

import numpy as np

from storematch.features.entities import entities
from storematch.features.matchable import Exclusion, exclusions, matchable
from storematch.features.name_sources import is_called_name, properties_called
from storematch.features.names import Role, Texts, comparable_names, names, stated_names
from storematch.features.ontology import Ontology
from storematch.features.shared_names import nameless, names_of, shared_values
from storematch.model import Kind
from storematch.model.similarity import Mask
from storematch.workflow.match.summary import FLAGS, MatchRun, counted, kind_counts

THIN = 0.05  # of the smaller side: a result with fewer pairs gets a diagnosis
MANY_PASSED_OVER = 0.2  # second partners, as a share of the pairs
STRONG = 0.9  # a second partner's score


def diagnose(run: MatchRun) -> list[str]:
    """Each is a cause with its cure. A result that is empty or thin has at least one."""
    found = [*_unused_name_properties(run), *_same_iris(run), *_second_partners(run)]
    smaller = min(
        int((matchable(side) & ~shared).sum()) for side, shared in zip(run.sides, run.shared, strict=True)
    )
    if len(run.alignment) >= THIN * smaller:
        return found
    causes = [*_missing_names(run), *_excluded_namesakes(run), *_unlike_kinds(run), *_no_shared_language(run)]
    return found + (causes or ([] if found else [_last_resort(run)]))


def _unused_name_properties(run: MatchRun) -> Iterator[str]:
    for given in run.task.source.view.name_properties:
        if not any(properties_called(side, given) for side in run.sides):
            yield f"--name-property {given} has no effect: neither side uses that property. Check its IRI."


def _same_iris(run: MatchRun) -> Iterator[str]:
    count = int(run.shared[0].sum())
    if 2 * count >= min(matchable(side).sum() for side in run.sides) and count > len(run.alignment):
        example = entities(run.task.source).iris[int(run.shared[0].argmax())]
        yield (
            f"{count:,} entities have the same IRI on both sides, such as {example}, and are not paired with "
            "themselves. Is one ontology given twice, or in two releases? "
            "If one file holds both, tell them apart with --source-prefix and --target-prefix."
        )


def _called(named: Texts, among: Mask, texts: set[str]) -> Mask:
    """Which of these entities have one of the names."""
    named, found = named.of(among), np.zeros(len(among), bool)
    found[named.owners[np.fromiter(map(texts.__contains__, named.normalised), bool, len(named))]] = True
    return found


def _second_partners(run: MatchRun) -> Iterator[str]:
    """Entities that stay alone only because a namesake, or a strong candidate, has a partner already."""
    scores, limits = run.candidates, run.recipe.cardinality
    ends, compared = (scores.rows, scores.columns), cache(lambda: comparable_names(*run.sides))
    for own, other, is_limited, cardinality in (
        (0, 1, limits.one_source_each, "n:1"),
        (1, 0, limits.one_target_each, "1:n"),
    ):
        alone = matchable(run.sides[own]) & ~run.matched[own] & ~run.shared[own]
        least = max(2, MANY_PASSED_OVER * len(run.alignment))
        if not is_limited or alone.sum() < least:
            continue
        passed = np.zeros(len(alone), bool)
        passed[
            ends[own][(scores.scores >= max(STRONG, run.recipe.threshold)) & run.matched[other][ends[other]]]
        ] = True
        for code in np.unique(run.task.kinds[own][alone]):
            partnered = compared()[other].of(run.matched[other] & (run.task.kinds[other] == code))
            taken = set(partnered.normalised) - {""}
            passed |= _called(compared()[own], alone & (run.task.kinds[own] == code), taken)
        if (count := int((passed & alone).sum())) >= least:
            yield (
                f"{count:,} entities of {run.sides[own].title} stay unmatched though they have "
                "a strong candidate, because it has a partner already. "
                f"To let them share it, give --cardinality {cardinality}."
            )


def _missing_names(run: MatchRun) -> Iterator[str]:
    for side, other in (run.sides, run.sides[::-1]):
        wanted, unnamed = matchable(side), nameless(side)
        hits = shared_values(side, other, wanted)
        best = max(hits, key=lambda name: (hits[name], is_called_name(name)), default=None)
        lack = f"{unnamed.sum():,} of the {wanted.sum():,} entities of {side.title} have no name"
        if best and hits[best] > max(1, 2 * len(run.alignment)):
            yield (
                f"In {side.title}, {hits[best]:,} values of <{best}> are names on the other side. "
                f"Give --name-property {best}"
            )
        elif 2 * unnamed.sum() <= wanted.sum():
            continue
        elif side.view.languages and unnamed[stated_names(side).owners].any():
            spoken = ", ".join(sorted(set(stated_names(side).languages) - {""})[:12])
            yield f"{lack} in the chosen --language. Its languages are: {spoken}."
        elif best:
            yield f"{lack} in a label or IRI. If <{best}> holds them, give --name-property {best}"
        else:
            yield f"{lack} in a label or IRI. If another file has the labels, join it with a comma."


def _excluded_namesakes(run: MatchRun) -> Iterator[str]:
    for side, other, end in ((*run.sides, "source"), (*run.sides[::-1], "target")):
        theirs, seen = names_of(other, matchable(other)), np.zeros(len(entities(side)), bool)
        for reason, mask in exclusions(side).items():
            namesakes, seen = _called(names(side), mask & ~seen, theirs), seen | mask
            if namesakes.sum() > len(run.alignment):
                flag = FLAGS.get(reason) or f"--{end}-{'prefix' if reason is Exclusion.PREFIX else 'root'}"
                verb = "Give" if "include" in flag else "Change"
                yield (
                    f"Left out of {side.title} as {reason}, though the other side has their names: "
                    f"{counted(kind_counts(side, namesakes))}. {verb} {flag}."
                )


def _unlike_kinds(run: MatchRun) -> Iterator[str]:
    (source, target), (ours, theirs) = run.sides, run.task.kinds
    wanted = matchable(source), matchable(target)
    crossing = np.zeros(len(ours), bool)
    for code in np.unique(ours[wanted[0]]):
        alike, unlike = (names_of(target, wanted[1] & mask) for mask in (theirs == code, theirs != code))
        crossing |= _called(names(source), wanted[0] & (ours == code), unlike - alike)
    if crossing.sum() > len(run.alignment):
        shown = crossing, _called(names(target), wanted[1], names_of(source, crossing))
        fault = "The two sides have equal names for unlike kinds, which are never paired"
    elif not np.intersect1d(ours[wanted[0]], theirs[wanted[1]]).size:
        shown, fault = wanted, "The two sides have only unlike kinds, which are never paired"
    else:
        return
    counts = [kind_counts(side, mask) for side, mask in zip(run.sides, shown, strict=True)]
    cure = "Give one side as a table of terms, which may be paired with any kind."
    if source.view.kinds != frozenset(Kind):
        cure = f"Widen --kinds, or {cure[0].lower()}{cure[1:]}"
    first, second = map(counted, counts)
    yield f"{fault}: {first} in {source.title}, and {second} in {target.title}. {cure}"


def _no_shared_language(run: MatchRun) -> Iterator[str]:
    for spoken in (_languages, _scripts):
        ours, theirs = map(spoken, run.sides)
        if ours and theirs and ours.isdisjoint(theirs):
            yield (
                f"The two sides share no language: {run.task.source.title} has {', '.join(sorted(ours))}, "
                f"and {run.task.target.title} has {', '.join(sorted(theirs))}. Give --method neural, which "
                "compares meanings across languages, or a vocabulary with both as --background."
            )
            return


def _languages(ontology: Ontology) -> set[str]:
    """Those of a fair share of the names; none, where most have no tag."""
    named = names(ontology)
    counts = Counter(compress(named.languages, (named.roles != Role.LOCAL).tolist()))
    return set() if 2 * counts[""] > counts.total() else _common(counts) - {""}


def _scripts(ontology: Ontology) -> set[str]:
    named = names(ontology)
    texts = list(compress(named.texts, (named.roles != Role.LOCAL).tolist())) or named.texts
    letters = (next(filter(str.isalpha, text), None) for text in texts)
    return _common(
        Counter(f"{unicodedata.name(letter, '?').split()[0].title()} script" for letter in letters if letter)
    )


def _common(counts: Counter[str]) -> set[str]:
    return {key for key, count in counts.items() if count >= 0.1 * max(counts.values())}


def _last_resort(run: MatchRun) -> str:
    records, scores, threshold = run.alignment.records, run.candidates, run.recipe.threshold
    amount = "Few pairs were" if len(run.alignment) else "No pair was"
    if (removed := sum(record.status == "removed" for record in records)) > len(run.alignment):
        return (
            f"{amount} kept: repair removed {removed:,} for logical conflicts. To see them, give --no-repair."
        )
    if (denied := len(records) - len(run.alignment)) > len(run.alignment):
        return f"{amount} kept: {denied:,} were rejected before. `storematch undo` takes a verdict back."
    near = scores.scores[(scores.scores < threshold) & (scores.scores >= threshold / 2)]
    if len(near) > len(run.alignment):
        lower = np.floor(np.median(near) * 20) / 20
        return (
            f"{amount} found: {len(near):,} more scored a little below the threshold of {threshold:g}. "
            f"To review them, give --threshold {lower:g}."
        )
    return (
        f"{amount} found: the two sides have few similar names, so they may cover different subjects. "
        "If they use different words for the same things, give --method neural, "
        "or a vocabulary with both as --background."
    )
