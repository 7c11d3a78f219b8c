"""The prefixes that an ontology file declares at its start."""

import re
from contextlib import suppress

import pyoxigraph as ox

from storematch.formats.rdf.document import Document, Statements

# Functional and Manchester syntax, then OBO. Their prefixes do not outlive the change to RDF.
_OF_OWL = re.compile(
    r"^\s*Prefix\s*[(:]\s*([\w.-]*):\s*=?\s*<([^<>\s]+)>|^idspace:[ \t]*(\S+)[ \t]+(\S+)", re.MULTILINE
)


def rdf_prefixes(statements: Statements) -> dict[str, str]:
    parser = ox.parse(path=statements.path, format=statements.syntax, base_iri=statements.base, lenient=True)
    with suppress(SyntaxError):  # loading it has found the faults that matter
        next(parser, None)
    return parser.prefixes


def owl_prefixes(document: Document) -> dict[str, str]:
    found = _OF_OWL.findall(document.head().decode(errors="replace"))
    return {
        name or obo_name: namespace or obo_namespace for name, namespace, obo_name, obo_namespace in found
    }
