"""Rewriting a query in one ontology's terms to run over data in the other's."""
