"""Matchers of hierarchies, axioms and instances."""
