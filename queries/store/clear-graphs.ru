# Empties the given graphs.

DELETE { GRAPH ?graph { ?s ?p ?o } }
WHERE { VALUES ?graph { } GRAPH ?graph { ?s ?p ?o } }
