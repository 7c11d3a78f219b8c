"""A base for files that use relative IRIs and declare none. It follows from the content alone."""

import hashlib
import re
from dataclasses import replace

import pyoxigraph as ox

from storematch.formats.rdf.document import Document, Sink, Statements
from storematch.model.iris import is_valid
from storematch.model.vocabulary import OWL, RDF

STAND_IN_HOST = "http://relative.storematch.invalid/"
STAND_IN = STAND_IN_HOST + "__base__"
"""The base while the real one is not known."""

_TYPE, _ONTOLOGY = ox.NamedNode(RDF + "type"), ox.NamedNode(OWL + "Ontology")
_DEFAULT_NAMESPACE = re.compile(rb"""(?:\sxmlns\s*=\s*["']|(?i:prefix)\s*:\s*<)([^\s"'<>#]+)#["'>]""")
_BLANK_NODE = re.compile(r"_:[0-9a-f]+")


def lacks_base(error: SyntaxError) -> bool:
    return "No scheme found" in str(error)


def deliver(document: Document, syntax: ox.RdfFormat, sink: Sink) -> None:
    statements = Statements(document.path, syntax, document.base)
    try:
        sink(statements)
    except SyntaxError as error:
        if document.base or not lacks_base(error):
            raise
        base = _choose(replace(statements, base=STAND_IN), document.head())
        sink(replace(statements, base=base))
        document.mended(f"resolved relative IRIs against <{base}> (choose another with --base)")


def relative_again(n_triples: bytes) -> bytes:
    """For parsers that insist on a base: undo the stand-in, which leaves Turtle."""
    if STAND_IN_HOST.encode() not in n_triples:
        return n_triples
    return n_triples.replace(f"<{STAND_IN}".encode(), b"<").replace(f"<{STAND_IN_HOST}".encode(), b"<")


def _choose(statements: Statements, head: bytes) -> str:
    """The ontology's IRI, else a default namespace that the file defines, else a digest of the triples."""
    ontologies: set[str] = set()
    described: set[str] = set()
    vocabulary, imported, hashes = set(), set(), set()
    for quad in statements.quads():
        subject, predicate, value = quad.subject, quad.predicate, quad.object
        hashes.add(hashlib.blake2b(_BLANK_NODE.sub("_:", str(quad.triple)).encode(), digest_size=8).digest())
        vocabulary.add(predicate.value)
        if isinstance(value, ox.NamedNode) and predicate.value == OWL + "imports":
            imported.add(value.value.rstrip("#"))
        if isinstance(value, ox.NamedNode) and predicate == _TYPE:
            vocabulary.add(value.value)
            if isinstance(subject, ox.NamedNode):
                (ontologies if value == _ONTOLOGY else described).add(subject.value)

    own = {iri for iri in ontologies if iri.rstrip("#") not in imported}
    if len(own) == 1 and not (ontology := own.pop()).startswith(STAND_IN_HOST):
        return ontology
    if found := _DEFAULT_NAMESPACE.search(head):
        # Data about another ontology often has that one's namespace as its default, yet is not in it.
        namespace = found[1].decode()
        used = {iri.removeprefix(namespace) for iri in vocabulary if iri.startswith(namespace + "#")}
        defined = {iri.removeprefix(STAND_IN) for iri in described if iri.startswith(STAND_IN + "#")}
        if is_valid(namespace) and namespace not in imported and defined and used <= defined:
            return namespace
    digest = hashlib.blake2b(b"".join(sorted(hashes)), digest_size=8).hexdigest()
    return f"http://{digest}.storematch.invalid/ontology"
