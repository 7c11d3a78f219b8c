"""Ontology files, as people really have them, to triples."""
