"""Random ELH concepts and RBoxes, and their Turtle."""

from itertools import product

from storematch.measures.elh import Some

NAMES, ROLES = range(3), range(10, 13)


def concept(*atoms):
    return frozenset(atoms)


def random_concept(random, depth=2):
    restrictions = range(random.randint(0, 2) if depth else 0)
    return concept(
        *random.sample(NAMES, random.randint(0, 2)),
        *(Some(random.choice(ROLES), random_concept(random, depth - 1)) for _ in restrictions),
    )


def random_rbox(random):
    """Each role's super-roles, closed under transitivity. It may have cycles."""
    above = {role: {role, *random.sample(ROLES, random.randint(0, 1))} for role in ROLES}
    for middle, role in product(ROLES, ROLES):
        if middle in above[role]:
            above[role] |= above[middle]
    return above


def weakened(random, original, rbox):
    """A concept that subsumes it."""
    return concept(
        *(
            Some(random.choice(sorted(rbox[a.role])), weakened(random, a.filler, rbox))
            if isinstance(a, Some)
            else a
            for a in original
            if random.random() < 0.8
        )
    )


def padded(random, original, rbox):
    """An equivalent concept, with conjuncts that say nothing new."""
    inner = (Some(a.role, padded(random, a.filler, rbox)) if isinstance(a, Some) else a for a in original)
    return concept(*inner) | weakened(random, original, rbox)


def expression(written):
    atoms = [
        f"[ a owl:Restriction ; owl:onProperty :r{a.role} ; owl:someValuesFrom {expression(a.filler)} ]"
        if isinstance(a, Some)
        else f":N{a}"
        for a in written
    ]
    if len(atoms) < 2:
        return atoms[0] if atoms else "owl:Thing"
    return f"[ a owl:Class ; owl:intersectionOf ({' '.join(atoms)}) ]"


def declarations(rbox):
    return " ".join(
        [f":N{name} a owl:Class ." for name in NAMES]
        + [f":r{role} a owl:ObjectProperty ." for role in ROLES]
        + [f":r{r} rdfs:subPropertyOf :r{s} ." for r in ROLES for s in rbox[r] - {r}]
    )
