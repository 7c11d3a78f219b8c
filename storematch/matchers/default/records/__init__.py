"""Individuals by their values: field by field, or as free text."""
