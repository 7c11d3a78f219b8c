"""CURIEs to IRIs and back."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from storematch.model import iris
from storematch.model.iris import is_valid, looks_full, unbracketed
from storematch.model.vocabulary import OWL, RDF, RDFS, SEMAPV, SKOS, SM, SSSOM, XSD

BUILT_IN = {
    "linkml": "https://w3id.org/linkml/",
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "semapv": SEMAPV,
    "skos": SKOS,
    "sssom": SSSOM,
    "xsd": XSD,
}
# Curators type these without declaring them.
_CUSTOMARY = {"orcid": "https://orcid.org/", "ror": "https://ror.org/", "storematch": SM}

_LOCAL = re.compile(r"[\w.~%!$&'()*+,;=@?-]*", re.ASCII)  # validators refuse other scripts in a CURIE
_DECLARED_LOCAL = re.compile(r"(?!//)[\w.~%!$&'()*+,;=@?:/#-]*", re.ASCII)


def is_prefix(name: str, namespace: str) -> bool:
    """Whether every format can declare it, and it is neither built in nor the scheme of an IRI."""
    spelled_well = re.fullmatch(r"(?!xml|https?\Z)[a-z][\w-]*", name, re.ASCII | re.IGNORECASE)
    return bool(spelled_well) and is_valid(namespace) and name not in BUILT_IN and not looks_full(f"{name}:")


def abbreviated(rows: Iterable[Iterable[str]], prefixes: Mapping[str, str]) -> list[list[str]]:
    """With a CURIE for each IRI whose namespace has one of the prefixes, so that a query can use it."""
    names = {space: name for name, space in sorted(prefixes.items(), key=lambda item: -len(item[0]))}

    def short(text: str) -> str:
        space = iris.namespace(text)
        return f"{names[space]}:{text[len(space) :]}" if space in names and is_valid(text) else text

    return [list(map(short, row)) for row in rows]


class Prefixes:
    """A file's prefixes. `contract` invents those that are missing, and notes the ones that it used."""

    def __init__(self, declared: Mapping[str, str]) -> None:
        self._namespaces = _CUSTOMARY | dict(declared)
        for name, namespace in BUILT_IN.items():
            self._namespaces.setdefault(name, namespace)
        self._names = {namespace: name for name, namespace in (self._namespaces | dict(declared)).items()}
        self._names |= {space: name for name, space in BUILT_IN.items() if self._namespaces[name] == space}
        self._lengths = sorted({len(namespace) for namespace in self._names}, reverse=True)
        self._invented: Counter[str] = Counter()
        self.used = dict(declared)

    def expand(self, text: str) -> str | None:
        """The IRI of a CURIE, or of an IRI. None if its prefix is unknown."""
        if (bare := unbracketed(text)) != text and is_valid(bare):
            return bare
        text = bare
        name, colon, local = text.partition(":")
        if colon and name in self._namespaces and not local.startswith("//"):
            return self._namespaces[name] + local
        return text if looks_full(text) else None

    def contract(self, iri: str, *, even_unusual: bool = False) -> str:
        """The CURIE of an IRI. Other text stays as it is, and so does what may be a CURIE already."""
        if not (is_valid(iri) and (even_unusual or looks_full(iri))):
            return iri
        namespace = self._declared_namespace(iri) or _namespace(iri)
        name = self._names.get(namespace) or self._invent(namespace)
        self.used[name] = namespace
        return f"{name}:{iri[len(namespace) :]}"

    def _declared_namespace(self, iri: str) -> str | None:
        for length in self._lengths:
            if iri[:length] in self._names and _DECLARED_LOCAL.fullmatch(iri, length):
                return iri[:length]
        return None

    def _invent(self, namespace: str) -> str:
        words = re.findall(r"[A-Za-z][A-Za-z0-9]*", re.sub(r"^\w+:|\bwww\.|\.[a-z]+\b", "/", namespace))
        name = stem = words[-1] if words else "ns"
        while name in self._namespaces or looks_full(f"{name}:") or name.lower() in ("http", "https"):
            self._invented[stem] += 1
            name = f"{stem}{self._invented[stem] + 1}"
        self._namespaces[name], self._names[namespace] = namespace, name
        return name


def _namespace(iri: str) -> str:
    tail = _LOCAL.match(iri[::-1])
    cut = len(iri) - (tail.end() if tail else 0)
    if iri[:cut].endswith("://"):
        return iri  # a bare host
    return iris.namespace(iri, cut)
