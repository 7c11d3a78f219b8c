"""Conflicts in words."""
