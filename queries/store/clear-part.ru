# Some of a graph's statements, so that a large graph can go in several small transactions.

DELETE { GRAPH <urn:example:graph> { ?s ?p ?o } }
WHERE { SELECT ?s ?p ?o WHERE { GRAPH <urn:example:graph> { ?s ?p ?o } } LIMIT 1 }
