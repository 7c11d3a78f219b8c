"""Axioms as rules over numbered concepts, which the saturation and the tableau share."""
