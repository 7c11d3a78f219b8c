# Empties a graph. Not SILENT: a server that keeps track of its graphs fails if this one is gone.

CLEAR GRAPH <urn:example:graph>
