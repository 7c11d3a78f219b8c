"""Literals and data ranges, rewritten so that HermiT reasons over them rightly.

HermiT 1.3.8 misses faults in them, reports faults that are none, and stops at valid ones: docs/reasoning.md
has the list. What has an equivalent that it gets right is replaced by that. The rest becomes a placeholder,
an unknown subset of its datatype. That can hide a fault but never make one, and so it is named as a gap.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from storematch.model.vocabulary import RDF, XSD
from storematch.owl.datatypes import (
    BOUNDS,
    LENGTHS,
    SPACES,
    is_narrow_string,
    value_of,
    wider_strings,
)
from storematch.owl.terms import ENTITIES, Term, joined, subterms, term
from storematch.reasoning.hermit import patterns as hermit_patterns

LONGEST = 300  # as a length facet in an automaton, which has a state for each character

_FLOATS = ("float", "double")
_PLAIN, _STRING, _PATTERN = RDF + "PlainLiteral", XSD + "string", XSD + "pattern"
_INSTANT = re.compile(r"((?!0000)\d{4}-.{5}T(?!24).{8})(?:(\.\d{1,3})0*)?([Z+-].*)?")
_LANGUAGE = re.compile(r"([a-z]{2,3}(-[a-z]{4})?(-[a-z]{2}|-\d{3})?(-[a-z\d]{5,8}|-\d[a-z\d]{3})*)?")
_NAMES = (XSD + "NMTOKEN", XSD + "Name", XSD + "NCName")
_ANY_TEXT = "@"  # as a pattern of HermiT's


class _Unreliable(Exception):
    """HermiT cannot be told this. The message says what kind of thing it is."""


class DataTranslation:
    def __init__(self, axioms: Iterable[Term]) -> None:
        """For these axioms, or any part of them."""
        self.undecided: set[str] = set()
        parts = (part for axiom in axioms if _may_hold_data(axiom) for part in subterms(axiom))
        used = {part.name for part in parts if part.op in ("datatype", "facet")}
        # HermiT holds a set of texts as intervals of lengths, or for these as an automaton.
        self._automata = not used.isdisjoint((_PATTERN, RDF + "langRange")) or any(
            map(is_narrow_string, used)
        )
        misread = r"\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
        misread += r"\U00010000-\U0010ffff" * (self._automata or not used.isdisjoint(LENGTHS))
        misread += r"\r\x80-\x9f" * self._automata + r"\u0100-\uffff" * (not used.isdisjoint(_NAMES))
        self._misread = re.compile(f"[{misread}]")
        self._numbers: dict[Term, int] = {}

    def translated(self, axioms: Iterable[Term]) -> Iterator[Term]:
        for axiom in axioms:
            if not _may_hold_data(axiom):
                yield axiom
            elif axiom.op in ("fact", "no-fact"):
                yield from self._assertion(axiom)
            else:
                yield self._rewritten(axiom)

    def _assertion(self, axiom: Term) -> Iterator[Term]:
        subject, role, literal = axiom.parts
        value = self._rewritten(literal)
        if axiom.op == "no-fact":  # in that form HermiT compares spellings, not values
            yield term("type", subject, term("only", role, term("not", value)))
        elif value.op == "literal":
            yield term("fact", subject, role, value)
        else:
            if value.op != "datatype":
                yield term("type", subject, term("some", role, value))
            # Under an unknown datatype a literal equals itself, and nothing else is assumed.
            number = self._numbers.setdefault(literal, len(self._numbers))
            yield term("fact", subject, role, _literal(str(number), "unknown"))

    def _rewritten(self, part: Term) -> Term:
        if part.op == "datatype":
            return self._range(part.name)
        if part.op in ("literal", "restricted"):
            base = _PLAIN if part.parts[0].op == "language" else part.parts[0].name
            placeholder = Term("datatype", (part,), "placeholder")
            if base not in SPACES and part.op == "literal":  # its datatype is the gap
                return placeholder
            try:
                return self._value(part) if part.op == "literal" else self._restricted(base, part.parts[1:])
            except _Unreliable as kind:
                self.undecided.add(str(kind))
                return term("and", self._range(base), placeholder)
        return part._replace(parts=tuple(map(self._rewritten, part.parts))) if part.parts else part

    def _value(self, literal: Term) -> Term:
        value, text = value_of(literal), literal.name
        if value is None:
            raise _Unreliable("facets that do not suit their datatype")
        if value.family == "text" and isinstance(value.key, tuple):
            return self._text(*value.key)
        if value.family == "anyURI":  # HermiT ignores the case of some parts, and refuses many
            return _literal("x:0" + text.encode().hex(), XSD + "anyURI")
        if value.family == "base64Binary":  # it takes them for hexBinary
            raise _Unreliable("values of xsd:base64Binary")
        if value.family == "dateTime":
            if not (found := _INSTANT.fullmatch(text)):
                raise _Unreliable("times finer than milliseconds, at 24:00, or outside the years 1 to 9999")
            return _literal("".join(found.groups("")), XSD + "dateTime")
        if value.family in _FLOATS:
            if text.startswith("-") and isinstance(value.key, bytes) and value.key.strip(b"\0") == b"\x80":
                raise _Unreliable("the floating-point value -0")
            return literal._replace(name=text.removeprefix("+"))
        return literal

    def _text(self, text: str, language: str) -> Term:
        if self._misread.search(text):
            raise _Unreliable(
                "texts with control characters, or with rare characters beside facets or kinds of string"
            )
        if not _LANGUAGE.fullmatch(language):
            raise _Unreliable("texts with an unusual language tag")
        return (
            Term("literal", (Term("language", (), language),), text) if language else _literal(text, _STRING)
        )

    def _restricted(self, base: str, facets: Sequence[Term]) -> Term:
        family = SPACES[base].family if base in SPACES else ""
        if family == "anyURI":
            raise _Unreliable("facets of xsd:anyURI")
        written = [_facet(facet.name, self._facet_value(base, family, facet)) for facet in facets]
        return self._range(base, *written)

    def _range(self, iri: str, *facets: Term) -> Term:
        family = SPACES[iri].family if iri in SPACES else ""
        if family in _FLOATS and not facets:  # HermiT would take any literal for a member
            ordered = self._range(iri, _facet(XSD + "minInclusive", _literal("-INF", iri)))
            return term("or", ordered, _literal("NaN", iri))
        if family == "text" and self._automata and (facets or iri == _PLAIN):
            # It empties a set of several intervals when it makes an automaton of it. So start with one.
            facets += (_facet(_PATTERN, _literal(_ANY_TEXT, _STRING)),)
        own = term("restricted", _datatype(iri), *facets) if facets else _datatype(iri)
        return joined("and", [own, *map(_datatype, wider_strings(iri))])  # it does not nest these itself

    def _facet_value(self, base: str, family: str, facet: Term) -> Term:
        [literal], name = facet.parts, facet.name
        kind, key = value_of(literal) or ("unknown", None)
        if name in BOUNDS and kind == family and family in ("number", "dateTime"):
            return self._value(literal)
        if name in BOUNDS and kind == family and family in _FLOATS:
            bound = float(literal.name)
            if math.isnan(bound) or (BOUNDS[name] and (key is None or math.isinf(bound))):
                raise _Unreliable("bounds at NaN or beyond infinity")
            return self._value(literal) if bound else literal._replace(name="0")
        is_count = isinstance(key, Fraction) and key.denominator == 1 and key >= 0
        if name in LENGTHS and family in ("text", "hexBinary", "base64Binary") and is_count:
            if int(str(key)) > (LONGEST if self._automata else 2**30):
                raise _Unreliable("very large lengths")
            return _literal(str(key), XSD + "integer")
        if family == kind == "text" and isinstance(key, tuple):
            if name == _PATTERN:
                if (pattern := hermit_patterns.translated(key[0])) is None:
                    raise _Unreliable("patterns beyond characters, classes, \\d, groups and counts")
                return _literal(pattern, _STRING)
            if name == RDF + "langRange" and base == _PLAIN and re.fullmatch(r"\*|[A-Za-z0-9-]+", key[0]):
                return _literal(key[0].lower(), _STRING)
        raise _Unreliable("facets that do not suit their datatype")


def datatype_gaps(axioms: Sequence[Term]) -> list[str]:
    translation = DataTranslation(axioms)
    list(translation.translated(axioms))
    return [f"HermiT cannot be relied on for {kind}" for kind in sorted(translation.undecided)]


def _may_hold_data(axiom: Term) -> bool:
    return any(part.op not in ENTITIES for part in axiom.parts)


def _datatype(iri: str) -> Term:
    return Term("datatype", (), iri)


def _literal(text: str, datatype: str) -> Term:
    return Term("literal", (_datatype(datatype),), text)


def _facet(name: str, value: Term) -> Term:
    return Term("facet", (value,), name)
