"""Names by their meaning, from a sentence-embedding model."""

from storematch.matchers.embeddings.matcher import Embeddings

MATCHER = Embeddings
