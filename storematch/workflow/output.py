"""Alignment files, for the faces."""

from storematch.formats.alignments.io import check_output, write_alignment

__all__ = ["check_output", "write_alignment"]
