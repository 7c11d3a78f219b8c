"""Block matching, its quality and its picture."""
