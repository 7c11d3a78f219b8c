"""Testing all entities at once, without backtracking. What stays in doubt is left to the tableau."""
