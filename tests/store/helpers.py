"""What the tests of the store share."""

from contextlib import closing

from pyoxigraph import CanonicalizationAlgorithm, Dataset, Literal, NamedNode, Quad, RdfFormat

from storematch.model.vocabulary import PROV
from storematch.store.opening import open_store
from storematch.store.protocol import Change
from tests.support import turtle

G, H = "http://example.org/graphs/g", "http://example.org/graphs/h"
ALL = "SELECT ?s ?p ?o WHERE { ?s ?p ?o }"


def opened(location):
    return closing(open_store(location, create=True))


def filler(body):
    return lambda into, graph: into.load(turtle(body), RdfFormat.TURTLE, to_graph=graph)


def put(store, graph, body):
    store.write(Change(replace={graph: filler(body)}))


def quad(subject, value, graph=G):
    value = Literal(value) if isinstance(value, str | int) else value
    return Quad(NamedNode(f"urn:x:{subject}"), NamedNode("urn:x:p"), value, NamedNode(graph))


def numbered(count):
    return "".join(f':s{number} :p "v{number}" .\n' for number in range(count))


def canonical(quads):
    """Comparable, whatever the labels of blank nodes and the times of runs."""
    dataset = Dataset(
        q for q in quads if not (q.predicate.value.startswith(PROV) and "Time" in q.predicate.value)
    )
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def content(location):
    with opened(location) as store:
        return canonical(store.quads())
