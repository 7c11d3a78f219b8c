# Deletes the given statements.

DELETE { GRAPH ?graph { ?subject ?predicate ?object } }
WHERE { VALUES (?graph ?subject ?predicate ?object) { } }
