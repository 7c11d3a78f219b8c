"""An ontology as a graph whose edges have types that another ontology's edges can share."""

from collections import defaultdict

import numpy as np

from storematch.features.entities import entities
from storematch.features.names import names
from storematch.features.ontology import Ontology, feature
from storematch.features.structure import classes_of, domains, facts, parents, ranges, restrictions
from storematch.measures.vectors import incidence
from storematch.model import Kind
from storematch.model.similarity import Sparse


@feature
def typed_edges(ontology: Ontology) -> dict[str, Sparse]:
    """By type: a word of RDFS, or the name of the property that leads from one entity to the other."""
    edges = {
        "rdfs:subClassOf": parents(ontology),
        "rdfs:domain": domains(ontology),
        "rdfs:range": ranges(ontology),
    }
    stated = restrictions(ontology)
    ends = [(stated.owners, stated.properties, stated.fillers)]
    if Kind.INDIVIDUAL in ontology.view.kinds:
        edges["rdf:type"] = classes_of(ontology)
        ends.append((facts(ontology).subjects, facts(ontology).properties, facts(ontology).objects))
    triples = [triple for columns in ends for triple in zip(*(c.tolist() for c in columns), strict=True)]
    starts, stops = (matrix.tolil().rows for matrix in (domains(ontology), ranges(ontology)))
    for link in np.unique(domains(ontology).nonzero()[0]).tolist():
        triples += [(start, link, stop) for start in starts[link] for stop in stops[link]]

    named, size = names(ontology), len(entities(ontology))
    first_name = dict(zip(named.owners.tolist()[::-1], named.normalised[::-1], strict=True))
    by_type = defaultdict(list)
    for start, link, stop in triples:
        if link >= 0 and stop >= 0 and start != stop:
            by_type[first_name.get(link) or entities(ontology).iris[link]].append((start, stop))
    for name, pairs in sorted(by_type.items()):
        rows, columns = np.array(pairs).T
        edges[name] = incidence(rows, columns, (size, size))
    return edges
