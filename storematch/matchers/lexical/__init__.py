"""Matchers of names and other texts."""
