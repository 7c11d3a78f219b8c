"""Block matching. It pairs sets of entities, so it offers no `MATCHER`."""
