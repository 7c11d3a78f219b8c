# Adds a staged graph's statements to the default graph.

INSERT { ?s ?p ?o } WHERE { GRAPH <urn:example:staged> { ?s ?p ?o } }
