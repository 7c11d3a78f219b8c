"""SPARQL queries and their answers, in and out."""
