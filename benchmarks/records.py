"""F1 on a pair of sets of records, as it is and altered, beside Splink.

python -m benchmarks.records TRACK PAIR [--splink PYTHON]

PYTHON is an interpreter that has splink and pandas. Splink is told which fields correspond, and its pairs are
made one to one unless there are copies. It is scored at 0.5, and at the best threshold for the reference.
"""

import argparse
import gzip
import json
import random
import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyoxigraph as ox

from benchmarks.quality import aligned
from benchmarks.tracks import Link, Pair, pairs_of
from storematch.features.entities import entities
from storematch.features.record_texts import record_texts, title_field
from storematch.features.task import Task
from storematch.matchers.default.records.fields import Fields
from storematch.matchers.default.records.linkage import link_records
from storematch.model.vocabulary import RDFS
from storematch.workflow.recipes.recipe import load_recipe

Statements = list[tuple[ox.NamedNode, ox.NamedNode, ox.NamedNode | ox.Literal]]


@dataclass(frozen=True)
class Data:
    sides: tuple[Statements, Statements]
    links: list[Link]  # from source to target
    titles: list[ox.NamedNode]  # each side's property


def data_of(pair: Pair) -> Data:
    sides = []
    for file in (pair.source, pair.target):
        text = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        if declared := re.match(rb"<\?xml[^>]*encoding=.([\w-]+)[^>]*>", text):  # the parser takes only UTF-8
            text = text[declared.end() :].decode(declared[1].decode())
        syntax = ox.RdfFormat.from_extension(file.name.removesuffix(".gz").rpartition(".")[2])
        sides.append([tuple(s.triple) for s in ox.parse(text, syntax, base_iri=file.as_uri(), lenient=True)])
    ours, theirs = ({pair.link((iri, iri))[0]: iri for iri in entities(o).iris} for o in pair.ontologies)
    turned = (link if link[0] in ours else link[::-1] for link in sorted(pair.expected))
    links = [(ours[a], theirs[b]) for a, b in turned if a in ours and b in theirs]
    titles = [ox.NamedNode(entities(o).iris[title_field(o).number]) for o in pair.ontologies]
    return Data(tuple(sides), links, titles)


def without_partners(data: Data) -> Data:
    """Each side loses a third of the paired records, so half of the rest have no partner."""
    gone = {link[end] for end in (0, 1) for link in data.links[end::3]}
    sides = tuple([s for s in side if s[0].value not in gone] for side in data.sides)
    return replace(data, sides=sides, links=data.links[2::3])


def titles_as_labels(data: Data) -> Data:
    label = ox.NamedNode(RDFS + "label")
    sides = tuple([(s, label if p in data.titles else p, o) for s, p, o in side] for side in data.sides)
    return replace(data, sides=sides)


def titles_elsewhere(data: Data) -> Data:
    """A third of the target's titles move to the end of the record's longest other value."""
    moving, values = {target for _, target in data.links[::3]}, defaultdict(list)
    kept = []
    for s in data.sides[1]:
        (values[s[0]] if s[0].value in moving and isinstance(s[2], ox.Literal) else kept).append(s)
    for own in values.values():
        own.sort(key=lambda s: (s[1] in data.titles, len(s[2].value)))
        joined = ox.Literal(" ".join(s[2].value for s in own[-2:]))
        kept += [*own[:-2], (*own[-2:][0][:2], joined)]
    return replace(data, sides=(data.sides[0], kept))


def without_codes(data: Data) -> Data:
    """Model numbers are deleted, though nothing else tells some products apart."""
    code = re.compile(r"(?<!\S)(?=\S*\d)(?=\S*[^\d\s.,])\S{5,}")
    sides = tuple(
        [(s, p, ox.Literal(code.sub("", o.value)) if isinstance(o, ox.Literal) else o) for s, p, o in side]
        for side in data.sides
    )
    return replace(data, sides=sides)


def with_copies(data: Data) -> Data:
    """A quarter of the target's paired records get up to five copies, with what they link to.

    A value of a copy is mistyped with a chance of 0.3, lost with 0.1, and another record's with 0.1.
    """
    draw, about, values = random.Random(1), defaultdict(list), defaultdict(list)
    for s, p, o in data.sides[1]:
        about[s].append((p, o))
        values[p].append(o)

    def copied(node: ox.NamedNode, suffix: str) -> Iterator[tuple]:
        for p, o in about[node]:
            chance = draw.random()
            if not isinstance(o, ox.Literal):
                if not p.value.endswith("#type"):
                    yield from copied(o, suffix)
                    o = ox.NamedNode(o.value + suffix)
            elif chance < 0.3:
                place = draw.randrange(len(o.value) or 1)
                o = ox.Literal(o.value[:place] + draw.choice(o.value or " ") + o.value[place + 1 :])
            elif chance < 0.4:
                continue
            elif chance < 0.5:
                o = draw.choice(values[p])
            yield ox.NamedNode(node.value + suffix), p, o

    copies = [(*link, f"9999{n}") for link in data.links[::4] for n in range(draw.randint(1, 5))]
    added = [s for _, target, suffix in copies for s in copied(ox.NamedNode(target), suffix)]
    links = data.links + [(source, target + suffix) for source, target, suffix in copies]
    return replace(data, sides=(data.sides[0], data.sides[1] + added), links=links)


def altered(pair: Pair, data: Data, folder: Path) -> Pair:
    files = folder / "source.nt", folder / "target.nt"
    for side, file in zip(data.sides, files, strict=True):
        ox.serialize((ox.Triple(*s) for s in side), file, ox.RdfFormat.N_TRIPLES)
    changed = replace(pair, source=files[0], target=files[1])
    vars(changed)["expected"] = set(map(pair.link, data.links))
    return changed


def tables_of(task: Task, in_free_text: bool) -> list[list[dict[str, object]]]:
    """The records as rows: titles and whole texts, or the corresponding fields."""
    tables, fields = [], Fields.of(task).corresponding
    for end, side in enumerate((task.source, task.target)):
        rows: dict[int, dict[str, object]] = defaultdict(dict)
        if in_free_text:
            texts = record_texts(side)
            for owner, title, whole in zip(texts.owners.tolist(), texts.titles, texts.wholes, strict=True):
                rows[owner] = {"title": " ".join(title), "text": " ".join(whole)}
        else:
            for number, field in enumerate((pair.ours, pair.theirs)[end] for pair in fields):
                for owner, value in zip(field.owners.tolist(), field.values, strict=True):
                    rows[owner][f"field{number}"] = value
        tables.append([{"unique_id": entities(side).iris[owner]} | row for owner, row in rows.items()])
    return tables


def splink_f1(pair: Pair, python: str, in_free_text: bool, one_to_one: bool) -> tuple[float, float]:
    tables = tables_of(Task.of(*pair.ontologies), in_free_text)
    judged = [[r for r in rows if pair.opinion(pair.link((r["unique_id"],) * 2)) is False] for rows in tables]
    script = Path(__file__).with_name("splink_peer.py")
    run = subprocess.run(
        [python, "-P", script], input=json.dumps(judged), text=True, stdout=subprocess.PIPE, check=True
    )
    taken, found = set(), []
    for first, second, probability in json.loads(run.stdout):
        if not one_to_one or taken.isdisjoint((first, second)):
            taken |= {first, second}
            found.append((pair.link((first, second)) in pair.expected, probability))
    right, probabilities = np.array(found).T
    f1 = 2 * np.cumsum(right) / (np.arange(1, len(found) + 1) + len(pair.expected))
    return np.append(0, f1)[np.count_nonzero(probabilities >= 0.5)], f1.max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("track", type=Path)
    parser.add_argument("pair")
    parser.add_argument("--splink", metavar="PYTHON")
    arguments = parser.parse_args()
    whole = next(pair for pair in pairs_of(arguments.track.absolute()) if pair.name == arguments.pair)
    data, in_free_text = data_of(whole), link_records(Task.of(*whole.ontologies)).in_free_text
    changes: list[Callable[[Data], Data] | None] = [None, without_partners]
    changes += [titles_as_labels, titles_elsewhere, without_codes] if in_free_text else [with_copies]
    for change in changes:
        with tempfile.TemporaryDirectory() as folder:
            pair = altered(whole, change(data), Path(folder)) if change else whole
            counts = pair.count(aligned(pair, load_recipe("default")))
            print(f"{change.__name__ if change else pair.name:20} {counts}", end="", flush=True)
            if arguments.splink:
                scores = splink_f1(pair, arguments.splink, in_free_text, change is not with_copies)
                print("   Splink {:.3f}, at best {:.3f}".format(*scores), end="")
            print(flush=True)


if __name__ == "__main__":
    main()
