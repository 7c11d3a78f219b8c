"""Run as a script with SYNTAX INPUT OUTPUT: writes N-Triples, or the parser's complaint to standard error.

py-horned-owl gets a process of its own, because it prints its panics, can overflow its stack, and needs far
more memory than the triples do. To start quickly, this file imports nothing of storematch.
"""

import re
import sys
from pathlib import Path
from typing import Any

import pyhornedowl
import pyhornedowl.model as model

_OWL = "http://www.w3.org/2002/07/owl#"
_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
_ANONYMOUS = "urn:storematch:reading:ontology"
_GROUP = "urn:storematch:reading:disjoint"


def as_n_triples(text: str, syntax: Any) -> str:
    ontology: Any = pyhornedowl.open_ontology_from_string(text, syntax)
    is_anonymous = ontology.get_iri() is None
    if is_anonymous:  # else the writer leaves out its imports and annotations
        if syntax == "ofn":  # only this reader records an empty name
            ontology.remove_component(model.OntologyID(None, None))
        ontology.add_component(model.OntologyID(model.IRI.parse(_ANONYMOUS), None))
    groups = _disguise_disjoint_groups(ontology) if re.search("(?i)DisjointClasses", text) else 0
    triples: str = ontology.save_to_string("nt")
    if is_anonymous:
        header = f"<{_ANONYMOUS}> {_TYPE} <{_OWL}Ontology> .\n"
        triples = triples.replace(header, "") if triples.count(_ANONYMOUS) == 1 else triples
        triples = triples.replace(f"<{_ANONYMOUS}>", "_:anonymous-ontology")
    if groups:
        members = rf"_:disjoint-\1 {_TYPE} <{_OWL}AllDisjointClasses> .\n_:disjoint-\1 <{_OWL}members>"
        triples = re.sub(rf"<{_GROUP}(\d+)> <{_OWL}disjointUnionOf>", members, triples)
    # The writer doubles the prefix of a blank node that the file has named.
    if "_:_:" in triples:
        triples = re.sub(r'(".*)|(?<!\S)_:_:', lambda found: found[1] or "_:named-", triples)
    return triples


def _disguise_disjoint_groups(ontology: Any) -> int:
    """Of three or more disjoint classes, the writer keeps only the pairs that include the first.

    As a disjoint union they come out as one list, which is what owl:AllDisjointClasses needs.
    """
    axioms = (annotated.component for annotated in ontology.get_axioms())
    groups = [axiom for axiom in axioms if isinstance(axiom, model.DisjointClasses) and len(axiom.first) > 2]
    for number, group in enumerate(groups):
        ontology.remove_axiom(group)
        ontology.add_axiom(
            model.DisjointUnion(model.Class(model.IRI.parse(f"{_GROUP}{number}")), group.first)
        )
    return len(groups)


if __name__ == "__main__":
    syntax, source, target = sys.argv[1:]
    try:
        Path(target).write_bytes(as_n_triples(Path(source).read_bytes().decode(), syntax).encode())
    except ValueError as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(2)
