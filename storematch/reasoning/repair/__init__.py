"""Choosing the pairs to remove."""
