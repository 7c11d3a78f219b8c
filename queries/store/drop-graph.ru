# Removes a graph, if it is there.

DROP SILENT GRAPH <urn:example:graph>
