"""WordNet 3.0, read in place: its index is sorted, and a synset's number is its offset in a file."""

import mmap
import os
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from storematch.measures.reach import reachable
from storematch.measures.vectors import incidence, positions
from storematch.model import InputError

VARIABLE = "STOREMATCH_WORDNET"
SYSTEM_FOLDERS = (
    "/usr/share/wordnet",
    "/usr/share/wordnet/dict",
    "/usr/share/wordnet-3.0/dict",
    "/usr/local/share/wordnet",
    "/usr/local/WordNet-3.0/dict",
    "/opt/local/share/WordNet-3.0/dict",
)
HOW_TO_GET_IT = (
    "Run `storematch wordnet` to download it, install the system's packages (on Debian, wordnet-base and "
    f"wordnet-sense-index), or set {VARIABLE} to its dict folder."
)

PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
SENSES = "index.sense"  # only for information content
FILES = tuple(
    f for part in PARTS_OF_SPEECH.values() for f in (f"index.{part}", f"data.{part}", f"{part}.exc")
)

# The pointers, as the database spells them.
HYPERNYM, INSTANCE_HYPERNYM, ANTONYM, PART_OF, MEMBER_OF, SUBSTANCE_OF = "@", "@i", "!", "#p", "#m", "#s"

_ENDINGS = {
    "n": "s: ses:s xes:x zes:z ches:ch shes:sh men:man ies:y",
    "v": "s: ies:y es:e es: ed:e ed: ing:e ing:",
    "a": "er: est: er:e est:e",
    "r": "",
}
_RULES = {part: [rule.split(":") for rule in rules.split()] for part, rules in _ENDINGS.items()}
_HYPERNYM_POINTER = re.compile(r" @i? (\d{8}) ")


@dataclass(frozen=True)
class Synset:
    words: tuple[str, ...]
    pointers: tuple[tuple[str, str], ...]  # a symbol and a synset
    gloss: str

    def following(self, *symbols: str) -> list[str]:
        return [target for symbol, target in self.pointers if symbol in symbols]

    @property
    def hypernyms(self) -> list[str]:
        return self.following(HYPERNYM, INSTANCE_HYPERNYM)

    @property
    def definition(self) -> str:
        """The gloss without its examples."""
        return self.gloss.partition('"')[0].rstrip("; ")


class WordNet:
    """A synset's name is its part of speech and its offset, such as n06268096."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._indexes = {part: _mapped(folder / f"index.{name}") for part, name in PARTS_OF_SPEECH.items()}
        self._data = {part: _mapped(folder / f"data.{name}") for part, name in PARTS_OF_SPEECH.items()}
        self.senses, self.synset = cache(self._senses), cache(self._synset)
        self.generalisations = cache(self._generalisations)

    def _senses(self, phrase: str) -> tuple[str, ...]:
        """The synsets of a lower-case word or phrase, inflected or not: nouns first, then by frequency."""
        found = []
        for spelling in dict.fromkeys((phrase.replace(" ", "_"), phrase.replace(" ", "-"))):
            for part, index in self._indexes.items():
                for base in self._base_forms(spelling, part):
                    if fields := _line_starting(index, f"{base} ".encode()).split():
                        found += [part + offset for offset in fields[-int(fields[2]) :]]
        return tuple(dict.fromkeys(found))

    def _synset(self, name: str) -> Synset:
        data, offset = self._data[name[0]], int(name[1:])
        head, _, gloss = data[offset : data.find(b"\n", offset)].decode("latin-1").partition("|")
        if not head.startswith(name[1:]):
            raise InputError(
                f"The WordNet in {self.folder} is damaged: it has no synset {name}. {HOW_TO_GET_IT}"
            )
        fields = head.split()
        end = 4 + 2 * int(fields[3], 16)
        starts = range(end + 1, end + 1 + 4 * int(fields[end]), 4)
        return Synset(
            tuple(word.partition("(")[0].replace("_", " ").lower() for word in fields[4:end:2]),
            tuple((fields[at], fields[at + 2].replace("s", "a") + fields[at + 1]) for at in starts),
            gloss.strip(),
        )

    def _generalisations(self, name: str) -> frozenset[str]:
        """The synset and all above it. WordNet has a cycle among its verbs."""
        found, pending = set(), [name]
        while pending:
            if (synset := pending.pop()) not in found:
                found.add(synset)
                pending += self.synset(synset).hypernyms
        return frozenset(found)

    def _base_forms(self, word: str, part: str) -> list[str]:
        regular = [word.removesuffix(end) + base for end, base in _RULES[part] if word.endswith(end)]
        return [form for form in (word, *self._irregular[part].get(word, regular)) if form]

    @cached_property
    def _irregular(self) -> dict[str, dict[str, list[str]]]:
        return {
            part: {word: bases for word, *bases in map(str.split, self._lines(f"{name}.exc"))}
            for part, name in PARTS_OF_SPEECH.items()
        }

    @cached_property
    def information(self) -> dict[str, float]:
        """-log of the probability of a noun or verb synset, over the highest that there can be.

        A synset occurs as often as WordNet's tagged corpus has it or one below it, plus once for each.
        """
        if not (self.folder / SENSES).is_file():
            raise InputError(f"Resnik's measure needs {self.folder / SENSES}. {HOW_TO_GET_IT}")
        tagged = [line.split() for line in self._lines(SENSES) if not line.endswith(" 0")]
        found: dict[str, float] = {}
        for part, mark in (("n", "%1"), ("v", "%2")):
            lines = [line for line in self._lines(f"data.{PARTS_OF_SPEECH[part]}") if line[0] != " "]
            offsets, above = [line[:8] for line in lines], list(map(_HYPERNYM_POINTER.findall, lines))
            children = np.repeat(np.arange(len(lines)), list(map(len, above)))
            parents = positions([offset for some in above for offset in some], offsets)
            senses = [(offset, int(count)) for key, offset, _, count in tagged if mark in key]
            places = positions([offset for offset, _ in senses], offsets)
            counts = 1 + np.bincount(places, [count for _, count in senses], len(lines))
            frequencies = counts @ reachable(incidence(children, parents, (len(lines), len(lines))))
            content = 1 - np.log(frequencies) / np.log(counts.sum())
            found.update(zip((part + offset for offset in offsets), content.tolist(), strict=True))
        return found

    def _lines(self, file: str) -> list[str]:
        return list(filter(None, map(str.rstrip, (self.folder / file).read_text("latin-1").splitlines())))


def own_folder() -> Path:
    """Where `storematch wordnet` puts it."""
    home = os.environ.get("XDG_DATA_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".local/share"
    return Path(home, "storematch", "wordnet")


def find_folder() -> Path | None:
    if chosen := os.environ.get(VARIABLE):
        for folder in (Path(chosen), Path(chosen, "dict")):
            if is_wordnet(folder):
                return folder
        raise InputError(
            f"{VARIABLE} names {chosen}, which holds no WordNet. Correct or unset it. {HOW_TO_GET_IT}"
        )
    return next(filter(is_wordnet, (own_folder(), *map(Path, SYSTEM_FOLDERS))), None)


def is_wordnet(folder: Path) -> bool:
    return all(os.path.isfile(folder / file) and (folder / file).stat().st_size for file in FILES)


def wordnet() -> WordNet:
    if folder := find_folder():
        return _opened(folder)
    raise InputError(f"WordNet 3.0 is not installed. {HOW_TO_GET_IT}")


_opened = cache(WordNet)


def _mapped(path: Path) -> mmap.mmap:
    try:
        with path.open("rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _line_starting(lines: mmap.mmap, prefix: bytes) -> str:
    """By bisection. Empty if there is none."""
    low, high = 0, len(lines)
    while low < high:
        start = lines.rfind(b"\n", 0, (low + high) // 2) + 1
        end = lines.find(b"\n", start) + 1 or len(lines)
        line = lines[start:end]
        if line.startswith(prefix):
            return line.decode("latin-1")
        low, high = (end, high) if line < prefix else (low, start)
    return ""
