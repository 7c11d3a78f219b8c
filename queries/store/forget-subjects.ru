# Removes all that a graph says about a subject.

DELETE { GRAPH ?graph { ?subject ?p ?o } }
WHERE { VALUES (?graph ?subject) { } GRAPH ?graph { ?subject ?p ?o } }
