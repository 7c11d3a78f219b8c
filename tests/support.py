"""Small real inputs for tests."""

from pathlib import Path

from pyoxigraph import RdfFormat

from storematch.features.entities import entities
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.model import Scope
from storematch.model.entity_filter import EntityFilter
from storematch.store.opening import open_store
from storematch.store.protocol import Change

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
WORKSHOP, SHOP, REFERENCE = (FIXTURES / name for name in ("workshop.ttl", "shop.owl", "reference.rdf"))

A, B = "http://example.org/a#", "http://example.org/b#"
PREFIXES = """
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix skosxl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix oio: <http://www.geneontology.org/formats/oboInOwl#> .
@prefix obo: <http://purl.obolibrary.org/obo/> .
"""


def turtle(body, namespace=A):
    return f"{PREFIXES}@prefix : <{namespace}> .\n{body}"


def ontology_of(body, namespace=A, **view):
    """Turtle in a real store in memory."""
    store, text = open_store(None), turtle(body, namespace)
    store.write(Change(replace={namespace: lambda into, to: into.load(text, RdfFormat.TURTLE, to_graph=to)}))
    return Ontology(store, Scope((namespace,)), EntityFilter(**view))


def task_of(source, target, **view):
    return Task.of(ontology_of(source, A, **view), ontology_of(target, B, **view))


def scores_by_name(task, similarity):
    """{(source's local name, target's local name): score}"""
    sources, targets = entities(task.source).iris, entities(task.target).iris
    entries = zip(similarity.rows, similarity.columns, similarity.scores, strict=True)
    return {(sources[r].split("#")[-1], targets[c].split("#")[-1]): float(s) for r, c, s in entries}
