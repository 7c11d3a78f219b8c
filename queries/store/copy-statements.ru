# Adds a staged graph's statements to a graph. On Jena's TDB2, ADD, COPY and MOVE lose some, and this does not.
INSERT { GRAPH <urn:example:graph> { ?s ?p ?o } }
WHERE { GRAPH <urn:example:staged> { ?s ?p ?o } }
