# Takes a staged graph's statements out of another graph.

DELETE { GRAPH <urn:example:graph> { ?s ?p ?o } } WHERE { GRAPH <urn:example:staged> { ?s ?p ?o } }
