"""JSON-LD. A context that lies elsewhere is read only on request."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

import pyoxigraph as ox

from storematch.formats.nesting import DEEPEST
from storematch.formats.rdf import tokens
from storematch.formats.rdf.base import STAND_IN, relative_again
from storematch.formats.rdf.document import TRUNCATED, Document, Sink, Statements, excerpt
from storematch.formats.rdf.prechecks import json_is_sound
from storematch.formats.rdf.sources import is_url, opened
from storematch.formats.rdf.syntaxes import Syntax
from storematch.formats.rdf.turtle import read_turtle, refusal
from storematch.model import InputError
from storematch.model.iris import SCHEME

_DEEPEST = DEEPEST["JSON"]  # pyoxigraph recurses, and a few thousand levels overflow its stack
_TOO_DEEP = f"JSON-LD cannot be nested more than {_DEEPEST} deep, whatever the nesting_depth. Flatten it."
_MOST_CONTEXTS = 50
_ACCEPT = "application/ld+json, application/json;q=0.9"


def read_jsonld(document: Document, sink: Sink) -> None:
    check_json_limits(document)
    with suppress(SyntaxError):
        return sink(Statements(document.path, ox.RdfFormat.JSON_LD, document.base))
    try:
        trig = _as_trig(document)
    except SyntaxError as fault:
        content = parsed_json(document)  # Python's parser tells better where JSON is broken
        if "LoadDocumentCallback" not in str(fault):
            raise refusal(document, fault) from None
        try:
            whole = json.dumps(_Contexts(document).inlined(content, document.origin or document.base))
        except RecursionError:
            raise document.refusal(_TOO_DEEP) from None
        return read_jsonld(document.converted(document.scratch.write([whole.encode()])), sink)
    read_turtle(trig, Syntax.TRIG, sink)


def check_json_limits(document: Document) -> None:
    limits = document.options.limits
    capped = replace(limits, nesting_depth=min(limits.nesting_depth, _DEEPEST))
    document = replace(document, options=replace(document.options, limits=capped))
    if json_is_sound(document):
        return
    try:
        tokens.check_limits(document, tokens.JSON)
    except InputError as error:
        if limits.nesting_depth >= _DEEPEST and "nesting_depth" in str(error):
            raise document.refusal(_TOO_DEEP) from None
        raise


def _as_trig(document: Document) -> Document:
    """With invalid and relative IRIs as they are, for the Turtle reader to mend."""
    quads = Statements(document.path, ox.RdfFormat.JSON_LD, document.base or STAND_IN).quads()
    lines = (
        f"{{ {quad.triple} }}\n"
        if quad.graph_name == ox.DefaultGraph()
        else f"{quad.graph_name} {{ {quad.triple} }}\n"
        for quad in quads
        if SCHEME.match(quad.predicate.value)  # keys that the context does not define carry no meaning
    )
    return document.converted(document.scratch.write(relative_again(line.encode()) for line in lines))


def parsed_json(document: Document) -> Any:
    text = document.path.read_text("utf-8")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        advice = TRUNCATED if is_cut else "Correct the JSON."
        raise document.refusal(
            f"{error.msg.removesuffix(' at')} (column {error.colno}). {advice}", error.lineno
        ) from None
    except (RecursionError, ValueError) as error:
        raise document.refusal(f"the JSON cannot be read: {excerpt(str(error))}.") from None


class _Contexts:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._known: dict[str | Path, Any] = {}
        self._begun: list[str | Path] = []

    def inlined(self, value: Any, home: str | Path | None) -> Any:
        if isinstance(value, list):
            return [self.inlined(item, home) for item in value]
        if not isinstance(value, dict):
            return value
        return {
            key: self._context(item, home) if key == "@context" else self.inlined(item, home)
            for key, item in value.items()
        }

    def _context(self, context: Any, home: str | Path | None) -> Any:
        if isinstance(context, str):
            return self._fetched(context, home)
        if isinstance(context, list):
            parts = [self._context(part, home) for part in context]
            return [item for part in parts for item in (part if isinstance(part, list) else [part])]
        if isinstance(context, dict) and isinstance(reference := context.get("@import"), str):
            imported = self._fetched(reference, home)
            own = self.inlined({key: item for key, item in context.items() if key != "@import"}, home)
            return imported | own if isinstance(imported, dict) else [*(imported or ()), own]
        return self.inlined(context, home)

    def _fetched(self, reference: str, home: str | Path | None) -> Any:
        document = self._document
        shown = excerpt(reference)
        if not document.options.fetch_contexts:
            raise document.refusal(
                f"its JSON-LD context <{shown}> lies elsewhere. Allow reading it with --fetch-contexts."
            )
        place = _resolved(reference, home)
        if place is None:
            raise document.refusal(f"its JSON-LD context <{shown}> is neither a URL nor a file beside it.")
        if place not in self._known:
            self._begun.append(place)
            if self._begun.count(place) > 1 or len(self._begun) > _MOST_CONTEXTS:
                raise document.refusal(
                    f"its JSON-LD contexts go round in a circle, or are more than {_MOST_CONTEXTS}."
                )
            with opened(place, replace(document.options, base=None), _ACCEPT) as fetched:
                check_json_limits(fetched)
                content = parsed_json(fetched)
                if not isinstance(content, dict) or not isinstance(
                    content.get("@context"), dict | list | str
                ):
                    raise fetched.refusal(f"{document.name} names it as a context, but it has no @context.")
            self._known[place] = self._context(content["@context"], place)
        return self._known[place]


def _resolved(reference: str, home: str | Path | None) -> str | Path | None:
    """What came from the web can never name a local file."""
    if isinstance(home, Path) and not SCHEME.match(reference):
        return home.parent / unquote(reference) if "\0" not in unquote(reference) else None
    with suppress(ValueError):
        if is_url(url := urljoin(home if isinstance(home, str) else "", reference)):
            return url
    return None
