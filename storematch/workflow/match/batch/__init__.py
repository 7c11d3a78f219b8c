"""`match-all`: many pairs of ontologies in one run."""
