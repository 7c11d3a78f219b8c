"""The exact pass over Turtle, JSON and OWL's text syntaxes: hold the limits, and mend single tokens."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator

from storematch.formats.rdf import terms
from storematch.formats.rdf.document import Document
from storematch.model import iris

_LANGUAGE = rb"(?:@(?P<language>[\w-]++)(?![\w-]*+:))?"
_BRACKETS = rb"(?P<open>[\[({]|<<)|(?P<close>[\])}]|>>)"
_QUOTED = rb'"(?:[^"\\]++|\\.?)*+"?'


def _turtle_string(quote: bytes) -> bytes:
    return rb"QQQ(?:[^Q\\]++|\\.?|Q(?!QQ))*+(?:QQQ)?|Q(?:[^Q\\\n]++|\\.?)*+Q?".replace(b"Q", quote)


# A token that the end of a piece cuts short still matches, so that it can be carried to the next.
TURTLE = re.compile(
    rb"(?P<string>%s|%s)%s" % (_turtle_string(b'"'), _turtle_string(b"'"), _LANGUAGE)
    + rb"(?P<lang_string>\^\^(?:rdf:langString\b|<[^<>\s]*rdf-syntax-ns#langString>))?"
    + rb"|%s|<(?!=)(?P<iri>[^<>\n]*+)(?:>|\Z)|#[^\n]*+|\\.|\xef\xbb\xbf" % _BRACKETS,
    re.DOTALL,
)
JSON = re.compile(rb"(?P<string>%s)|%s" % (_QUOTED, _BRACKETS), re.DOTALL)
# In Manchester syntax, < also opens a facet: integer[< 5, > 1].
OWL = re.compile(
    rb'(?P<string>%s)%s|%s|<(?![=\s\d"+-])(?P<iri>[^<>\n]*+)(?:>|\Z)|#[^\n]*+'
    % (_QUOTED, _LANGUAGE, _BRACKETS),
    re.DOTALL,
)
_CODE_POINT = re.compile(
    r"\\u([0-9A-Ca-cE-Fe-f][0-9A-Fa-f]{3}|[Dd][0-7][0-9A-Fa-f]{2})|\\U(000[1-9A-Fa-f][0-9A-Fa-f]{4})"
)
_LONGEST_OTHER_TOKEN = 10**6  # a low limit on literals is not meant for IRIs and comments


def check_limits(document: Document, grammar: re.Pattern[bytes]) -> None:
    for _ in _pieces(document, grammar):
        pass


def mend_tokens(
    document: Document, grammar: re.Pattern[bytes], finish_iri: Callable[[str], str] = str
) -> Document:
    """Also holds the limits."""

    def mend_piece(piece: bytes, first_line: int) -> bytes:
        def note(what: str, token: re.Match[bytes]) -> None:
            if what not in document.mends:
                document.mended(what, first_line + piece.count(b"\n", 0, token.start()))

        def mend(token: re.Match[bytes]) -> bytes:
            if token.lastgroup == "iri" and token[0].endswith(b">"):
                written = _CODE_POINT.sub(lambda c: chr(int(c[1] or c[2], 16)), token["iri"].decode())
                if (iri := iris.mend_iri(written)) != written:
                    note(terms.ESCAPED_IRIS, token)
                return f"<{finish_iri(iri)}>".encode()
            if token.lastgroup == "lang_string":
                note(terms.DROPPED_LANG_STRING, token)
                return token[0].removesuffix(token["lang_string"])
            if token.lastgroup == "language":
                written, *direction = token["language"].decode().partition("--")
                if (language := terms.mend_language(written)) != written:
                    note(terms.MENDED_LANGUAGES, token)
                    return token["string"] + (f"@{language}{''.join(direction)}" if language else "").encode()
            return token[0].removeprefix(BOM_UTF8)  # joining files leaves their marks in the middle

        return grammar.sub(mend, piece)

    return document.rewritten(mend_piece(*piece) for piece in _pieces(document, grammar))


def _pieces(document: Document, grammar: re.Pattern[bytes]) -> Iterator[tuple[bytes, int]]:
    """The text in pieces that split no token, each with its first line."""
    limits = document.options.limits
    line, depth = 1, 0
    text, carried = b"", 0
    chunks = document.chunks()
    while True:
        chunk = next(chunks, b"")
        text += chunk
        if chunk and len(text) < 2 * carried:  # else a long literal would be scanned once per chunk
            continue
        end = len(text)
        for token in grammar.finditer(text):
            if token.end() - token.start() > limits.literal_length and _is_too_long(
                token, limits.literal_length
            ):
                at = line + text.count(b"\n", 0, token.start())
                raise document.past_limit("literal_length", "a literal has too many bytes", at)
            if chunk and token.end() == len(text):
                end = token.start()
            elif token.lastgroup == "close":
                depth = max(depth - 1, 0)
            elif token.lastgroup == "open" and (depth := depth + 1) > limits.nesting_depth:
                at = line + text.count(b"\n", 0, token.start())
                raise document.past_limit("nesting_depth", "brackets are nested too deeply", at)
        yield text[:end], line
        if not chunk:
            return
        line += text.count(b"\n", 0, end)
        text = text[end:]
        carried = len(text)


def _is_too_long(token: re.Match[bytes], limit: int) -> bool:
    if string := token["string"]:
        quotes = 6 if string.startswith((b'"""', b"'''")) else 2
        return len(string) - quotes > limit
    return len(token[0]) > max(limit, _LONGEST_OTHER_TOKEN)
