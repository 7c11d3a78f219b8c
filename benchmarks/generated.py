"""Pairs of ontologies of any size with a known answer: class n of the one is class n of the other."""

import random
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

SOURCE, TARGET = "http://example.org/source#S", "http://example.org/target#T"
SHARED = 0.8  # of the classes; the others are one side's own
NAMESAKES = 10_000

_HEAD = """@prefix : <{}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""

# The parent of class n.
SHAPES: dict[str, Callable[[int, random.Random], int]] = {
    "tree": lambda n, draw: draw.randrange(n // 8, n // 4 + 1),
    "deep": lambda n, draw: n - 1,
    "wide": lambda n, draw: 0,
    "namesakes": lambda n, draw: draw.randrange(n // 8, n // 4 + 1),
}


def generate(folder: Path, size: int, shape: str = "tree") -> tuple[Path, Path]:
    draw = random.Random(size)
    labels = _labels(size + size - int(size * SHARED), draw)
    if shape == "namesakes":
        labels[:NAMESAKES] = ["other"] * min(NAMESAKES, len(labels))
    shared, parents = int(size * SHARED), [0] + [SHAPES[shape](n, draw) for n in range(1, size)]
    paths = folder / "source.ttl", folder / "target.ttl"
    for path, namespace in zip(paths, (SOURCE, TARGET), strict=True):
        with path.open("w") as file:
            file.write(_HEAD.format(namespace))
            for n in range(size):
                label, parent, synonym = labels[n], parents[n], ""
                if namespace == TARGET and n >= shared:
                    label, parent = labels[n + size - shared], SHAPES[shape](n, draw)
                elif namespace == TARGET and label != "other":
                    label, synonym = _reworded(label, draw)
                file.write(f':{n:07} a owl:Class ; rdfs:label "{label}"')
                file.write(
                    f' ; skos:altLabel "{synonym}"' * bool(synonym)
                    + f" ; rdfs:subClassOf :{parent:07}" * bool(n)
                    + " .\n"
                )
            # Something for the repair to guard.
            file.write(":0000001 owl:disjointWith :0000002 .\n" * (shape != "deep"))
    return paths


def is_correct(source: str, target: str, size: int) -> bool:
    return source.removeprefix(SOURCE) == target.removeprefix(TARGET) and int(source[-7:]) < size * SHARED


def _labels(count: int, draw: random.Random) -> list[str]:
    """Distinct, of two to five words. Words follow Zipf's law, and their number follows Heaps'."""
    syllables = [c + v + end for c in "bcdfghklmnprstvz" for v in "aeiou" for end in ("", "n", "r", "l")]
    words = list(
        dict.fromkeys(
            "".join(draw.choices(syllables, k=draw.randint(2, 4))) for _ in range(int(8 * count**0.7))
        )
    )
    frequencies = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
    labels: dict[frozenset[str], str] = {}
    while len(labels) < count:
        chosen = list(
            dict.fromkeys(draw.choices(words, cum_weights=frequencies, k=draw.choice((2, 2, 3, 3, 4, 5))))
        )
        labels.setdefault(frozenset(chosen), " ".join(chosen))
    return list(labels.values())


def _reworded(label: str, draw: random.Random) -> tuple[str, str]:
    """A label and perhaps a synonym. Half stay as they are."""
    words, chance = label.split(), draw.random()
    if chance < 0.5:
        return label, ""
    if chance < 0.65:
        return "_".join(words).title() + "s", ""
    if chance < 0.8 and len(words) > 1:
        return f"{words[-1]} of {' '.join(words[:-1])}", ""
    if chance < 0.9:
        return f"form {draw.randrange(10**7)}", label
    longest = max(words, key=len)
    place = draw.randrange(2, len(longest))
    return label.replace(longest, longest[:place] + "y" + longest[place + 1 :], 1), ""
