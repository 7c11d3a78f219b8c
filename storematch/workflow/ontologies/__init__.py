"""Opening a store, loading ontologies, and finding an ontology or a term by what a user calls it."""
