"""Whole alignments: import, export, compose, diff and evaluate."""
