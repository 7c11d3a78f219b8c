"""Namespaces, and the names of storematch's own graphs."""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
PROV = "http://www.w3.org/ns/prov#"
DCTERMS = "http://purl.org/dc/terms/"
SSSOM = "https://w3id.org/sssom/"
SEMAPV = "https://w3id.org/semapv/vocab/"
OIO = "http://www.geneontology.org/formats/oboInOwl#"
OBO = "http://purl.obolibrary.org/obo/"
OWN = "urn:storematch:"
SM = OWN + "vocabulary:"

BUILT_IN = (RDF, RDFS, OWL, XSD, SKOS)

CATALOG_GRAPH = OWN + "catalog"


def ontology_graph(name: str) -> str:
    return f"{OWN}ontology:{name}"


def alignment_graph(name: str) -> str:
    return f"{OWN}alignment:{name}"


def records_graph(name: str) -> str:
    return f"{OWN}records:{name}"


def blocks_graph(name: str) -> str:
    return f"{OWN}blocks:{name}"
