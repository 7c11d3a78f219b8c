"""Block matching. It pairs sets of entities, so it is no step of a recipe."""
