"""Fitting the default matcher's weights."""
