"""Finding what cannot hold together."""
