"""Alignment files in and out. `io` is the way in."""
