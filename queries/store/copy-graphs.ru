# Adds one graph's statements to another.

INSERT { GRAPH ?to { ?s ?p ?o } }
WHERE { VALUES (?from ?to) { } GRAPH ?from { ?s ?p ?o } }
