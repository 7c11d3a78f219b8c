"""Small stored alignments for the tests of querying and deciding."""

from pyoxigraph import RdfFormat
from pyoxigraph import Store as Oxigraph

from storematch.model import Alignment, Correspondence, Entity, Relation
from storematch.store.opening import open_store
from storematch.workflow.alignments.exchange import import_alignment
from storematch.workflow.ontologies.loading import load
from tests.support import A, B, turtle


def put(store, name, body, namespace=A):
    content = Oxigraph()
    content.load(turtle(f"@prefix a: <{A}> . @prefix b: <{B}> .\n{body}", namespace), RdfFormat.TURTLE)
    load(store, [content], name)


def pair(source, target, relation="equivalent", confidence=0.9, **fields):
    return Correspondence(Entity(A + source), Entity(B + target), Relation(relation), confidence, **fields)


def aligned(source, target, pairs, store=None):
    """A store with the ontologies `a` and `b`, and their alignment `ab`."""
    store = store or open_store(None)
    put(store, "a", source, A)
    put(store, "b", target, B)
    import_alignment(store, Alignment(tuple(pairs)), "ab", "a", "b")
    return store


def declared(kind, names):
    return " ".join(f":{name} a owl:{kind} ." for name in names.split())


def short(rows):
    return [[cell.replace(A, "a:").replace(B, "b:") for cell in row] for row in rows]
