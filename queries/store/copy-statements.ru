# Adds a staged graph's statements to a graph, on a server that has neither ADD nor MOVE.
INSERT { GRAPH <urn:example:graph> { ?s ?p ?o } }
WHERE { GRAPH <urn:example:staged> { ?s ?p ?o } }
