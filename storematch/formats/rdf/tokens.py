"""The exact pass over Turtle, JSON and OWL's text syntaxes: hold the limits, and mend single tokens."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from functools import lru_cache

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
_REMEMBERED_IRIS = 50_000
_LONGEST_OTHER_TOKEN = 10**6  # a low limit on literals is not meant for IRIs and comments


def check_limits(document: Document, grammar: re.Pattern[bytes]) -> None:
    for _ in _pieces(document, grammar):
        pass


def mend_tokens(
    document: Document, grammar: re.Pattern[bytes], finish_iri: Callable[[str], str] = str
) -> Document:
    """Also holds the limits."""

    @lru_cache(_REMEMBERED_IRIS)
    def mended_iri(token: bytes) -> tuple[bytes, bool]:
        written = _CODE_POINT.sub(lambda c: chr(int(c[1] or c[2], 16)), token[1:-1].decode())
        iri = iris.mend_iri(written)
        return f"<{finish_iri(iri)}>".encode(), iri != written

    def mend(token: re.Match[bytes]) -> tuple[bytes, str | None]:
        """With what was wrong, if the user should know."""
        if token.lastgroup == "iri" and token[0].endswith(b">"):
            text, was_invalid = mended_iri(token[0])
            return text, terms.ESCAPED_IRIS if was_invalid else None
        if token.lastgroup == "lang_string":
            return token[0].removesuffix(token["lang_string"]), terms.DROPPED_LANG_STRING
        if token.lastgroup == "language":
            written, *direction = token["language"].decode().partition("--")
            if (language := terms.mend_language(written)) != written:
                tag = f"@{language}{''.join(direction)}" if language else ""
                return token["string"] + tag.encode(), terms.MENDED_LANGUAGES
        return token[0].removeprefix(BOM_UTF8), None  # joining files leaves their marks in the middle

    def mended() -> Iterator[bytes]:
        for piece, first_line, tokens in _pieces(document, grammar):
            done = 0
            for token in tokens:
                text, fault = mend(token)
                if fault and fault not in document.mends:
                    document.mended(fault, first_line + piece.count(b"\n", 0, token.start()))
                if text != token[0]:
                    yield piece[done : token.start()] + text
                    done = token.end()
            yield piece[done:]

    return document.rewritten(mended())


def _pieces(
    document: Document, grammar: re.Pattern[bytes]
) -> Iterator[tuple[bytes, int, list[re.Match[bytes]]]]:
    """The text in pieces that split no token, each with its first line and the tokens to look at."""
    longest, deepest = document.options.limits.literal_length, document.options.limits.nesting_depth
    line, depth = 1, 0
    text, carried = b"", 0
    chunks = document.chunks()
    while True:
        chunk = next(chunks, b"")
        text += chunk
        if chunk and len(text) < 2 * carried:  # else a long literal would be scanned once per chunk
            continue
        end, tokens = len(text), []
        cut_short = end if chunk else -1
        for token in grammar.finditer(text):
            kind, (start, stop) = token.lastgroup, token.span()
            if stop - start > longest and _is_too_long(token, longest):
                at = line + text.count(b"\n", 0, start)
                raise document.past_limit("literal_length", "a literal has too many bytes", at)
            if stop == cut_short:
                end = start
            elif kind == "close":
                depth -= depth > 0
            elif kind == "open":
                if (depth := depth + 1) > deepest:
                    at = line + text.count(b"\n", 0, start)
                    raise document.past_limit("nesting_depth", "brackets are nested too deeply", at)
            elif kind != "string":
                tokens.append(token)
        yield text[:end], line, tokens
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
