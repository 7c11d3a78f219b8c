"""Which texts each datatype of OWL 2 allows."""

import calendar
import re
from xml.parsers import expat

from storematch.model.vocabulary import OWL, RDF, XSD

_INTEGER = r"[+-]?[0-9]{1,1000}"
_DECIMAL = r"[+-]?([0-9]{1,1000}(\.[0-9]{0,1000})?|\.[0-9]{1,1000})"
_FLOAT = rf"{_DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN"
_INSTANT = (
    r"(?P<year>-?[0-9]{4,9})-(?P<month>0[1-9]|1[0-2])-(?P<day>0[1-9]|[12][0-9]|3[01])"
    r"T(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)"
)
_ZONE = r"(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_START = (  # of an XML name, but for the colon
    r"A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    r"\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_INSIDE = _START + r"\-.0-9\xb7\u0300-\u036f\u203f\u2040"
_SIX_BITS = "[A-Za-z0-9+/] ?"

_FORMS = {  # compiled on first use, as the long character classes are slow
    OWL + "real": "(?!)",
    OWL + "rational": rf"{_INTEGER}/0*[1-9][0-9]{{0,1000}}",
    XSD + "decimal": _DECIMAL,
    XSD + "integer": _INTEGER,
    XSD + "float": _FLOAT,
    XSD + "double": _FLOAT,
    XSD + "boolean": "true|false|1|0",
    XSD + "dateTime": f"{_INSTANT}{_ZONE}?",
    XSD + "dateTimeStamp": _INSTANT + _ZONE,
    XSD + "anyURI": r'[^\s<>"{}|\\^`]*',
    XSD + "hexBinary": "(?:[0-9A-Fa-f]{2})*+",
    XSD + "base64Binary": f"(?:(?:{_SIX_BITS}){{4}})*+((?:{_SIX_BITS}){{3}}=|(?:{_SIX_BITS}){{2}}= ?=)?",
    RDF + "PlainLiteral": r"(?s).*@([A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*)?",
    XSD + "normalizedString": r"[^\t\n\r]*",
    XSD + "token": r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    XSD + "NMTOKEN": f"[:{_INSIDE}]+",
    XSD + "Name": f"[:{_START}][:{_INSIDE}]*",
    XSD + "NCName": f"[{_START}][{_INSIDE}]*",
    XSD + "language": "[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*",
}


def allows(datatype: str, text: str) -> bool:
    if datatype == RDF + "XMLLiteral":
        return _is_xml(text)
    if datatype not in _FORMS:
        return True
    found = re.fullmatch(_FORMS[datatype], text)
    if found and "day" in found.groupdict():
        year = 2000 + int(found["year"]) % 400  # the calendar repeats
        return int(found["day"]) <= calendar.monthrange(year, int(found["month"]))[1]
    return bool(found)


def _is_xml(text: str) -> bool:
    try:
        expat.ParserCreate(namespace_separator=" ").Parse(f"<a>{text}</a>", True)
    except expat.ExpatError:
        return False
    return True
