"""Matching by what WordNet knows of the names."""
