# Adds a staged graph's statements to another graph.

ADD GRAPH <urn:example:staged> TO GRAPH <urn:example:graph>
