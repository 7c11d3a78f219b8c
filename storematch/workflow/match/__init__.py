"""Matching one pair or many, here or on a cluster."""
