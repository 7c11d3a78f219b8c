"""OWL functional syntax, Manchester syntax and OBO, which py-horned-owl turns into triples."""

import re
import subprocess
import sys
from collections.abc import Iterator
from io import BytesIO
from itertools import chain
from pathlib import Path

from storematch.formats.rdf import tokens
from storematch.formats.rdf.base import STAND_IN, relative_again
from storematch.formats.rdf.document import CHUNK, TRUNCATED, Document, excerpt
from storematch.model import InputError
from storematch.model.iris import SCHEME
from storematch.model.vocabulary import OWL, RDF, RDFS, XSD

STANDARD_PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "xml": "http://www.w3.org/XML/1998/namespace",
}

_SYNTAX_NAMES = {"ofn": "OWL", "omn": "Manchester syntax", "obo": "OBO"}
_WORKER = Path(__file__).with_name("horned_worker.py")
_PLAIN_LITERAL = f'"^^<{RDF}PlainLiteral> .\n'.encode()
# Words of the Manchester grammar that the parser takes for names.
_KEYWORDS = {b"that": b"and"} | {
    name: b"xsd:" + name for name in (b"integer", b"decimal", b"float", b"string")
}
_ANY_KEYWORD = b"(%s)" % b"|".join(_KEYWORDS)
_KEYWORD_OR_TEXT = re.compile(
    rb'"(?:[^"\\]++|\\.)*+"?|<[^<>\s]*+>|#[^\n]*+|(?<![^\s(,^])%s(?![^\s(),\[])' % _ANY_KEYWORD, re.DOTALL
)


def functional_as_turtle(document: Document) -> Document:
    return _with_prefixes(document, "Prefix({}:=<{}>) ", "ofn")


def manchester_as_turtle(document: Document) -> Document:
    tokens.check_limits(document, tokens.OWL)
    text = document.path.read_bytes()
    names = set(re.findall(rb"(?:Class|Property|Individual):\s*+%s(?!\S)" % _ANY_KEYWORD, text))
    spelled_out = _KEYWORD_OR_TEXT.sub(lambda t: t[0] if t[0] in names else _KEYWORDS.get(t[0], t[0]), text)
    return _with_prefixes(document.rewritten([spelled_out]), "Prefix: {}: <{}> ", "omn")


def _with_prefixes(document: Document, declaration: str, syntax: str) -> Document:
    """These go on the first line, where the file's own overrule them and no line number changes."""
    prefixes = STANDARD_PREFIXES | {"": STAND_IN + "#"}
    declarations = "".join(declaration.format(*prefix) for prefix in prefixes.items())
    mended = tokens.mend_tokens(
        document, tokens.OWL, lambda iri: iri if SCHEME.match(iri) else STAND_IN + iri
    )
    return as_turtle(mended.rewritten(chain([declarations.encode()], mended.chunks())), syntax)


def as_turtle(document: Document, syntax: str) -> Document:
    output = document.scratch.new_path()
    command = [sys.executable, "-P", str(_WORKER), syntax, str(document.path), str(output)]
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if run.returncode:
        raise _refusal(document, _SYNTAX_NAMES[syntax], run.stderr.decode(errors="replace"))
    if b"skipping it" in run.stderr:
        document.mended("left out a block of general axioms that could not be parsed")
    return document.converted(document.scratch.write(_tidied(output)))


def _tidied(n_triples: Path) -> Iterator[bytes]:
    with n_triples.open("rb") as file:
        while text := file.read(CHUNK) + file.readline():
            if _PLAIN_LITERAL in text:
                text = b"".join(map(_with_language, BytesIO(text)))
            yield relative_again(text)


def _with_language(line: bytes) -> bytes:
    if not line.endswith(_PLAIN_LITERAL):  # OWL's spelling of "text"@language
        return line
    start = line.removesuffix(_PLAIN_LITERAL)
    tagged = re.fullmatch(rb"(.*)@([A-Za-z]{2,3}(?:-[A-Za-z0-9]+)*)", start)
    return b'%s"@%s .\n' % tagged.groups() if tagged else start.removesuffix(b"@") + b'" .\n'


def _refusal(document: Document, syntax: str, complaint: str) -> InputError:
    text = document.path.read_bytes()
    if place := re.search(r"location: \w+\(\(?(\d+)", complaint):
        start = int(place[1])
        line = text.count(b"\n", 0, start) + 1
        if (
            not (rest := text[start : start + 200].partition(b"\n")[0].decode(errors="ignore"))
            and not text[start:].strip()
        ):
            return document.refusal(f"it ends in the middle of a statement. {TRUNCATED}", line)
        found = f"'{excerpt(rest, 60)}'" if rest else "the end of the line"
        is_last_line = b"\n" not in text[start:].rstrip()
        advice = "Correct it there, unless the file is truncated." if is_last_line else "Correct it there."
        return document.refusal(f"not valid {syntax}: did not expect {found}. {advice}", line)
    if invalid := re.search(r'ValidityError\("(.*)", Byte\w+\((\d+)(?:\.\.(\d+))?', complaint):
        start = int(invalid[2])
        found = excerpt(text[start : int(invalid[3] or start + 40)].decode(errors="ignore"), 60)
        return document.refusal(
            f"not valid {syntax}: {excerpt(invalid[1])} in '{found}'. Correct it there.",
            text.count(b"\n", 0, start) + 1,
        )
    last_words = excerpt(
        (complaint.strip().splitlines() or ["it was stopped, perhaps for lack of memory"])[-1]
    )
    return document.refusal(
        f"the {syntax} parser failed: {last_words}. Save the ontology as RDF/XML or Turtle."
    )
