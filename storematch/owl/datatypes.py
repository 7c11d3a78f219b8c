"""The datatypes of OWL 2: which values they hold, as far as that is cheap to tell. None means unknown."""

import base64
import math
import struct
from fractions import Fraction
from typing import NamedTuple

from storematch.model.vocabulary import OWL, RDF, RDFS, XSD
from storematch.owl.lexical import allows
from storematch.owl.terms import Term


class Space(NamedTuple):
    """Families share no value. Within one, a space of higher rank lies inside one of lower rank."""

    family: str
    rank: int = 0
    low: Fraction | float = -math.inf  # of a number, or of the length of a text or of bytes
    high: Fraction | float = math.inf
    exact: bool = True  # False where a facet narrows it in a way that is not modelled


class Value(NamedTuple):
    family: str
    key: object  # equal for equal values; None where that cannot be told


DECIMAL, INTEGER, STRING = 2, 3, 1  # ranks

_INTEGERS: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
}
for _name, _bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64)):
    _INTEGERS[_name] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    _INTEGERS["unsigned" + _name.title()] = (0, 2**_bits - 1)
_STRINGS = ("string", "normalizedString", "token", "NMTOKEN", "Name", "NCName", "language")
_APART = ("boolean", "float", "double", "anyURI", "hexBinary", "base64Binary", "dateTime")

SPACES = {
    OWL + "real": Space("number"),
    OWL + "rational": Space("number", 1),
    XSD + "decimal": Space("number", DECIMAL),
    **{XSD + name: Space("number", INTEGER, *bounds) for name, bounds in _INTEGERS.items()},
    RDF + "PlainLiteral": Space("text"),
    **{XSD + name: Space("text", rank) for rank, name in enumerate(_STRINGS, STRING)},
    **{XSD + name: Space(name) for name in _APART},
    XSD + "dateTimeStamp": Space("dateTime", 1),
    RDF + "XMLLiteral": Space("xml"),
}
BOUNDS = {
    XSD + "minInclusive": 0,
    XSD + "minExclusive": 1,
    XSD + "maxInclusive": 0,
    XSD + "maxExclusive": -1,
}
LENGTHS = (XSD + "length", XSD + "minLength", XSD + "maxLength")
_MEASURED = ("text", "anyURI", "hexBinary", "base64Binary")


def wider_strings(iri: str) -> list[str]:
    """For a datatype derived from xsd:string, those between the two."""
    space = SPACES.get(iri)
    return [XSD + name for name in _STRINGS[1 : space.rank - 1]] if space and is_narrow_string(iri) else []


def is_narrow_string(iri: str) -> bool:
    return iri in SPACES and SPACES[iri].family == "text" and SPACES[iri].rank > STRING


def is_datatype(iri: str) -> bool:
    return iri in SPACES or iri.startswith(XSD) or iri in (RDFS + "Literal", RDF + "langString")


def is_supported(iri: str) -> bool:
    return iri in SPACES or iri == RDFS + "Literal"


def value_of(literal: Term) -> Value | None:
    """Raises ValueError for a text that its datatype does not allow."""
    [tag], text = literal.parts, literal.name
    if tag.op == "language":
        return Value("text", (text, tag.name.lower()))
    space = SPACES.get(tag.name)
    if space is None:
        return None
    family = space.family
    if not allows(XSD + "integer" if (family, space.rank) == ("number", INTEGER) else tag.name, text):
        raise ValueError(text)
    value = Value(family, _key(family, text, tag.name))
    if holds(space, value) is False:
        raise ValueError(text)
    return value


def _key(family: str, text: str, datatype: str) -> object:
    if family == "number":
        return Fraction(text)
    if family == "boolean":
        return text in ("true", "1")
    if family == "double" or (family == "float" and abs(float(text)) < 1e38):
        return struct.pack("d" if family == "double" else "f", float(text))
    if datatype == RDF + "PlainLiteral":
        text, _, language = text.rpartition("@")
        return text, language.lower()
    if family in ("hexBinary", "base64Binary"):
        return (bytes.fromhex if family == "hexBinary" else base64.b64decode)(text), ""
    return (text, "") if family in ("text", "anyURI") else None


def space_of(data_range: Term) -> Space | None:
    if data_range.op == "datatype":
        return SPACES.get(data_range.name)
    base, *facets = data_range.parts
    space = space_of(base)
    for facet in facets:
        if space is None:
            break
        value = value_of(facet.parts[0])
        bound = value.key if value else None
        if space.family in _MEASURED and facet.name in LENGTHS and isinstance(bound, Fraction):
            low = space.low if facet.name == XSD + "maxLength" else max(space.low, bound)
            high = space.high if facet.name == XSD + "minLength" else min(space.high, bound)
            space = space._replace(low=low, high=high)
            continue
        if space.family != "number" or facet.name not in BOUNDS or not isinstance(bound, Fraction):
            space = space._replace(exact=False)
            continue
        step = BOUNDS[facet.name]
        if space.rank == INTEGER and bound.denominator == 1:
            bound += step
        elif step:
            space = space._replace(exact=False)
        if "min" in facet.name.removeprefix(XSD):
            space = space._replace(low=max(space.low, bound))
        else:
            space = space._replace(high=min(space.high, bound))
    return space


def holds(space: Space, value: Value) -> bool | None:
    key = value.key
    if space.family != value.family:
        return False
    if isinstance(key, Fraction):
        if not space.low <= key <= space.high or (space.rank == INTEGER and key.denominator != 1):
            return False
        if space.rank == DECIMAL and 10 ** key.denominator.bit_length() % key.denominator:
            return False
    elif isinstance(key, tuple):
        text, language = key
        if not space.low <= len(text) <= space.high:
            return False
        if space.rank and (language or not allows(XSD + _STRINGS[space.rank - STRING], text)):
            return False
    elif space.rank:
        return None
    return True if space.exact else None


def within(inner: Space, outer: Space) -> bool:
    ranked = inner.family == outer.family and inner.rank >= outer.rank
    return ranked and outer.exact and outer.low <= inner.low and inner.high <= outer.high


def apart(first: Space, second: Space) -> bool:
    return first.family != second.family or max(first.low, second.low) > min(first.high, second.high)
