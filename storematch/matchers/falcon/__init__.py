"""Falcon-AO and its two matchers, LMO and GMO."""
