"""Queries, saved queries, and rewriting queries or data through an alignment."""
