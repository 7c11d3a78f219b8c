"""What the server needs to read a request."""

from storematch.formats.nesting import load_json

__all__ = ["load_json"]
