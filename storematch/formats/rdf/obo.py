"""OBO as people write it, respelled line by line into the strict OBO 1.4 that py-horned-owl reads.

That parser stops at a space in a cross-reference or a brace in a name, and skips a synonym without a scope.
"""

import re
from collections.abc import Iterator
from functools import cache, partial

from storematch.formats.rdf.document import TRUNCATED, Document, excerpt
from storematch.model.iris import SCHEME, mend_iri
from storematch.model.vocabulary import OBO

_STANZAS = ("[Term]", "[Typedef]", "[Instance]")
_FREE_TEXT = {"name", "comment", "remark", "created_by", "saved-by", "auto-generated-by", "data-version"}
_XREFS = {"xref", "xref_analog", "xref_unknown", "xref_unk"}
_SCOPES = ("EXACT", "BROAD", "NARROW", "RELATED")
_SYNONYMS = {"synonym": "RELATED"} | {f"{scope.lower()}_synonym": scope for scope in _SCOPES}

_MOST_UNESCAPED_QUOTES = 20
_TEXT = r'(?:[^"\\]++|\\.)*+'
_QUOTED = f'"{_TEXT}"'
_QUALIFIER = re.compile(rf'\s*+([^\s=,{{}}"]++)\s*+=\s*+({_QUOTED}|[^,{{}}"]*+)\s*+,?')
_CLAUSE = re.compile(r"([^\s:]++):\s*+(.*)")
_TRAILING = rf"(?:\{{(?P<qualifiers>(?:{_QUALIFIER.pattern})++)\}}\s*+)?(?:!.*)?"
_FREE_VALUE = re.compile(rf"(?P<value>(?>\\.|[^\s\\]++|.)*?)(?:(?<!\S){_TRAILING})?")
_VALUE_WITH_STRINGS = re.compile(rf'(?P<value>(?>{_QUOTED}|\\.|[^\s\\"]++|.)*?)(?:(?<!\S){_TRAILING})?')
_QUOTED_VALUE = re.compile(
    rf'"(?P<text>{_TEXT}(?:"{_TEXT}){{0,{_MOST_UNESCAPED_QUOTES}}}?)"(?P<words>(?:\s++[^\s"\[{{!]++){{0,2}}+)\s*+'
    rf"(?:\[(?P<xrefs>(?:{_QUOTED}|\\.|\[[^\[\]]*+\]|[^\]])*+)\]\s*+)?{_TRAILING}"
)
_XREF = re.compile(rf'\s*+(?P<id>(?:\\.|[^",])*+)(?P<description>{_QUOTED})?[^,]*+,?')
_ROOM_FOR_TAG = 1000


def as_strict_obo(document: Document) -> Document:
    return document.rewritten(f"{line}\n".encode() for line in _lines(document))


def _lines(document: Document) -> Iterator[str]:
    stanza: list[str] = []
    for number, line in _numbered(document):
        if not line or line.startswith(("!", "#")):
            stanza.append("")
        elif line.startswith("["):
            yield from _in_order(stanza, number, document)
            stanza = [line.partition("!")[0].strip()]
        elif stanza and stanza[0].startswith("[") and stanza[0] not in _STANZAS:
            stanza.append("")
        elif (clause := _CLAUSE.fullmatch(line)) and (strict := _respelled(*clause.groups())) is not None:
            stanza.append(strict)
        else:
            raise document.refusal(
                f"not valid OBO: '{excerpt(line, 60)}'. Correct it there, unless the file is truncated.",
                number,
            )
    yield from _in_order(stanza, number + 1, document)


def _numbered(document: Document) -> Iterator[tuple[int, str]]:
    longest = document.options.limits.literal_length
    with document.path.open("rb") as file:
        for number, line in enumerate(iter(partial(file.readline, longest + _ROOM_FOR_TAG), b""), 1):
            if len(line) >= longest + _ROOM_FOR_TAG or len(line.partition(b":")[2].strip()) > longest:
                raise document.past_limit("literal_length", "a value has too many bytes", number)
            yield number, line.decode().strip()


def _in_order(stanza: list[str], next_line: int, document: Document) -> list[str]:
    """The id comes first."""
    if not stanza or not stanza[0].startswith("["):
        return stanza
    line = next_line - len(stanza)
    if not stanza[0].endswith("]"):
        raise document.refusal(f"not valid OBO: '{excerpt(stanza[0], 60)}' lacks its ]. {TRUNCATED}", line)
    if stanza[0] not in _STANZAS:
        document.mended("left out stanzas of unknown kinds", line)
        return [""] * len(stanza)
    at = next((at for at, clause in enumerate(stanza) if clause.startswith("id:")), None)
    if at is None:
        raise document.refusal("this stanza has no id. Add one, unless the file is truncated.", line)
    stanza[1], stanza[at] = stanza[at], stanza[1]
    return stanza


def _respelled(tag: str, rest: str) -> str | None:
    if tag == "def" or tag in _SYNONYMS:
        return _quoted_clause(tag, rest)
    if tag == "date" or tag == "owl-axioms":  # the parser carries neither into RDF
        return ""
    clause = (_FREE_VALUE if tag in _FREE_TEXT else _VALUE_WITH_STRINGS).fullmatch(rest)
    if clause is None or not (value := clause["value"].strip()):
        return ""
    if tag in _FREE_TEXT:
        value = _escaped(value, "{}!")
    elif tag in _XREFS:
        identifier, quote, description = value.partition(' "')
        tag, value = "xref", _identifier(identifier) + quote + description
    elif tag == "import":
        value = mend_iri(value if SCHEME.match(value) else OBO + value + ("" if "." in value else ".owl"))
    elif tag == "ontology":
        value = value.replace(" ", "_")
    elif tag.startswith("is_") and value.lower() in ("true", "false"):
        value = value.lower()
    elif tag == "property_value" and value.endswith('"'):
        value += " xsd:string"
    return f"{tag}: {value}{_qualifiers(clause)}"


def _quoted_clause(tag: str, rest: str) -> str | None:
    if not (clause := _QUOTED_VALUE.fullmatch(rest)):
        return None
    words = clause["words"].split()
    if tag in _SYNONYMS:
        is_scoped = words and words[0].upper() in _SCOPES
        words = [words[0].upper(), *words[1:]] if is_scoped else [_SYNONYMS[tag], *words]
        tag = "synonym"
    xrefs = (
        f"{_identifier(xref['id'])} {xref['description'] or ''}".strip()
        for xref in _XREF.finditer(clause["xrefs"] or "")
        if xref["id"].strip()
    )
    text = _escaped(clause["text"], '"')
    return " ".join([f'{tag}: "{text}"', *words, f"[{', '.join(xrefs)}]"]) + _qualifiers(clause)


def _qualifiers(clause: re.Match[str]) -> str:
    pairs = _QUALIFIER.findall(clause["qualifiers"] or "")
    quoted = [
        f"{key}={value}" if value.startswith('"') else f'{key}="{value.strip()}"' for key, value in pairs
    ]
    return f" {{{', '.join(quoted)}}}" if quoted else ""


def _identifier(text: str) -> str:
    """An escaped colon keeps the parser from holding a URL to the rules for IRIs."""
    return _escaped(text.strip(), ' \t,[]{}!"').replace("://", "\\://")


def _escaped(text: str, special: str) -> str:
    return _to_escape(special).sub(lambda found: found[0] if len(found[0]) > 1 else "\\" + found[0], text)


@cache
def _to_escape(special: str) -> re.Pattern[str]:
    """Also matches what is escaped already, as two characters."""
    return re.compile(rf"[\\{re.escape(special)}](?:(?<=\\).)?")
