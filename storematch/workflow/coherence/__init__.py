"""Check, repair, explain and merge."""
