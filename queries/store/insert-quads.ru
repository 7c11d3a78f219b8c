# Inserts the given statements.

INSERT { GRAPH ?graph { ?subject ?predicate ?object } }
WHERE { VALUES (?graph ?subject ?predicate ?object) { } }
