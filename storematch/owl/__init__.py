"""OWL axioms and expressions, read from RDF statements."""
