"""Looking a term up: by a text, as a candidate for another term, or for a reconciliation client."""
