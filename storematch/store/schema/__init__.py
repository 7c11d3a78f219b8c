"""What storematch keeps in a store: the catalog, records, verdicts and blocks."""
