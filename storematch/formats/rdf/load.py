"""Ontology files to triples: all of a file, or an InputError that says where and why not."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph as ox

from storematch.formats.rdf.document import Document, Sink, Statements, excerpt
from storematch.formats.rdf.merging import merged, to_scratch_file, without_its_graph
from storematch.formats.rdf.prefixes import owl_prefixes, rdf_prefixes
from storematch.formats.rdf.sources import opened
from storematch.formats.rdf.syntaxes import TABLES, Syntax, syntax_of
from storematch.formats.rdf.turtle import read_turtle
from storematch.model.errors import warn
from storematch.model.reading import ReadOptions
from storematch.model.vocabulary import RDF

if TYPE_CHECKING:
    from storematch.formats.terms.table import TermTable

_DEFAULTS = ReadOptions()
_BULK_FROM_BYTES = 10**6  # on disk, a bulk load has a fixed cost that small files do not repay


def load_rdf(
    source: str | Path,
    store: ox.Store,
    graph: ox.NamedNode,
    options: ReadOptions = _DEFAULTS,
    name: str = "terms",
) -> dict[str, str]:
    """Fill `graph`, which must be empty, from a path, `-` or a URL. Returns the file's prefixes.

    The file's own graphs are merged. A table's terms take their IRIs from the ontology's `name`.
    """
    with opened(source, options) as document:
        if (syntax := syntax_of(document)) in TABLES:
            from storematch.formats.terms.concepts import load_concepts
            from storematch.formats.terms.table import read_table

            load_concepts(read_table(document, syntax), store, graph, name, options.base)
            return {}

        def sink(statements: Statements) -> None:
            fill(statements)
            if not document.prefixes:
                document.prefixes.update(rdf_prefixes(statements))

        def fill(statements: Statements) -> None:
            if not statements.syntax.supports_datasets:
                return _fill(store, graph, statements)
            with suppress(SyntaxError):
                if triples := without_its_graph(statements, document):
                    return _fill(store, graph, triples)
            _fill(store, graph, merged(statements, document))

        _read(document, sink)
        _conclude(document, is_empty=next(store.quads_for_pattern(None, None, None, graph), None) is None)
        return document.prefixes


def read_terms(source: str | Path, options: ReadOptions) -> "TermTable | None":
    """None for a file that is no table."""
    from storematch.formats.terms.table import read_table

    with opened(source, options) as document:
        return read_table(document, syntax) if (syntax := syntax_of(document)) in TABLES else None


def read_quads(source: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[ox.Quad]:
    """With the file's own graphs. The whole file is checked before the first quad comes."""
    with opened(source, options) as document:
        accepted = []

        def sink(statements: Statements) -> None:
            quads = to_scratch_file(statements.quads(), ox.RdfFormat.N_QUADS, document)
            if statements.syntax == ox.RdfFormat.JSON_LD:  # which is parsed leniently
                quads = to_scratch_file(quads.quads(), ox.RdfFormat.N_QUADS, document)
            accepted.append(quads)

        _read(document, sink)
        _conclude(document, is_empty=accepted[0].path.stat().st_size == 0)
        yield from accepted[0].quads()


def _fill(store: ox.Store, graph: ox.NamedNode, triples: Statements) -> None:
    load = store.bulk_load if triples.path.stat().st_size >= _BULK_FROM_BYTES else store.load
    try:
        load(path=triples.path, format=triples.syntax, base_iri=triples.base, to_graph=graph)
    except SyntaxError:
        store.clear_graph(graph)
        if triples.syntax == ox.RdfFormat.N_TRIPLES:
            deque(triples.quads(), maxlen=0)  # a bulk load counts lines from the start of its part
        raise


def _read(document: Document, sink: Sink) -> None:
    syntax = syntax_of(document)
    if syntax in (Syntax.TABLE, Syntax.XLSX):
        raise document.refusal("this is a table, and RDF is needed here.")
    try:
        if syntax in (Syntax.RDF_XML, Syntax.OWL_XML):
            _read_xml(document, sink)
        elif syntax is Syntax.JSON_LD:
            from storematch.formats.rdf.jsonld import read_jsonld

            read_jsonld(document, sink)
        elif syntax is Syntax.OBO_GRAPHS:
            from storematch.formats.rdf.obographs import as_n_triples

            read_turtle(as_n_triples(document), Syntax.N_TRIPLES, sink)
        elif syntax in (Syntax.FUNCTIONAL, Syntax.MANCHESTER, Syntax.OBO):
            _read_owl(document, syntax, sink)
        else:
            read_turtle(document, syntax, sink)
    except MemoryError as error:
        if "buffer maximal size" not in str(error):
            raise
        raise document.refusal("outside RDF/XML, no literal can be read that has more than 16 MiB.") from None


def _read_xml(document: Document, sink: Sink) -> None:
    from storematch.formats.rdf.rdfxml import read_rdfxml
    from storematch.formats.rdf.xml_prolog import read_prolog

    prolog = read_prolog(document)
    if prolog.is_owlxml():
        from storematch.formats.rdf.owlxml import as_functional

        _read_owl(as_functional(document, prolog), Syntax.FUNCTIONAL, sink)
    elif RDF in prolog.attributes.values():
        read_rdfxml(document, prolog, sink)
    else:
        raise document.refusal(
            f"this XML is neither RDF/XML nor OWL/XML: its root, <{excerpt(prolog.root)}>, does not declare "
            f"the namespace {RDF}. It may be a server's error message.",
            prolog.root_line,
        )


def _read_owl(document: Document, syntax: Syntax, sink: Sink) -> None:
    from storematch.formats.rdf import horned
    from storematch.formats.rdf.obo import as_strict_obo

    document.prefixes.update(owl_prefixes(document))
    if syntax is Syntax.OBO:
        turtle = horned.as_turtle(as_strict_obo(document), "obo")
    elif syntax is Syntax.MANCHESTER:
        turtle = horned.manchester_as_turtle(document)
    else:
        turtle = horned.functional_as_turtle(document)
    read_turtle(turtle, Syntax.TURTLE, sink)


def _conclude(document: Document, is_empty: bool) -> None:
    if is_empty:
        raise document.refusal("it holds no RDF statements. Check that it is the ontology, and all of it.")
    if document.mends:
        mends = (f"{what} (first on line {line})" if line else what for what, line in document.mends.items())
        warn(f"{document.name}: {'; '.join(mends)}.")
