# Puts a staged graph in the place of another. Not SILENT: if the staged one is gone, the update must fail.

MOVE GRAPH <urn:example:staged> TO GRAPH <urn:example:graph>
