"""Names by their meaning, from a sentence-embedding model."""
