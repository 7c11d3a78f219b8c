"""Turtle and its kin: N-Triples, N-Quads, TriG and N3."""

import re
from collections.abc import Sequence
from itertools import islice

import pyoxigraph as ox

from storematch.formats.rdf import tokens
from storematch.formats.rdf.base import deliver
from storematch.formats.rdf.document import TRUNCATED, Document, Sink, excerpt
from storematch.formats.rdf.prechecks import turtle_is_sound
from storematch.formats.rdf.syntaxes import Syntax
from storematch.model import InputError

_F = ox.RdfFormat
# A file's first statement does not show whether graphs or abbreviations follow.
_PARSERS = {
    Syntax.N_TRIPLES: (_F.N_TRIPLES, _F.TURTLE, _F.N_QUADS, _F.TRIG),
    Syntax.N_QUADS: (_F.N_QUADS,),
    Syntax.TRIG: (_F.TRIG,),
}
_N3_ONLY = re.compile(rb"=|\{|\?\w|\w[!^]\w*:|@(?:forAll|forSome|keywords)|\s(?:is|of|has)\s")


def read_turtle(document: Document, syntax: Syntax, sink: Sink) -> None:
    if not turtle_is_sound(document):
        tokens.check_limits(document, tokens.TURTLE)
    parsers = _PARSERS.get(syntax, (_F.TURTLE, _F.TRIG))
    if not (fault := _first_that_fits(document, parsers, sink)):
        return
    if not _is_at_the_end(fault):
        document = tokens.mend_tokens(document, tokens.TURTLE)
        if not (fault := _first_that_fits(document, parsers, sink)):
            return
    if syntax is Syntax.N3 or (not _is_at_the_end(fault) and _looks_like_n3(document, fault)):
        from storematch.formats.rdf.n3 import without_n3

        if plain := without_n3(document):
            return read_turtle(plain, Syntax.TURTLE, sink)
    raise refusal(document, fault)


def _first_that_fits(document: Document, parsers: Sequence[ox.RdfFormat], sink: Sink) -> SyntaxError | None:
    """Or else the fault of the parser that came farthest."""
    faults = []
    for parser in parsers:
        try:
            deliver(document, parser, sink)
        except SyntaxError as fault:
            faults.append(fault)
            if _is_at_the_end(fault):
                break
        else:
            return None
    return max(faults, key=lambda fault: (_is_at_the_end(fault), fault.lineno or 0, fault.offset or 0))


def _is_at_the_end(fault: SyntaxError) -> bool:
    return "Unexpected end" in str(fault)


def _looks_like_n3(document: Document, fault: SyntaxError) -> bool:
    with document.path.open("rb") as file:
        line = next(islice(file, (fault.lineno or 1) - 1, None), b"")
    bare = tokens.TURTLE.sub(lambda token: token["open"] or b" ", line)
    return document.has_original_lines and bool(_N3_ONLY.search(b" " + bare))


def refusal(document: Document, fault: SyntaxError) -> InputError:
    """From an error of pyoxigraph's text parsers."""
    cause = excerpt(re.sub(r"^Parser error (at|between) [^:]*: ", "", fault.msg)).rstrip(".")
    if fault.offset and document.has_original_lines:
        cause += f" (column {fault.offset})"
    if _is_at_the_end(fault):
        return document.refusal(f"{cause}. {TRUNCATED}", fault.lineno)
    table = " For a table of terms, that is 'table' or 'list'." * (fault.lineno == 1)
    return document.refusal(
        f"{cause}. Correct it, or name the syntax with --input-format.{table}", fault.lineno
    )
