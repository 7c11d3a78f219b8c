"""GMO (Hu, Jian, Qu and Wang): similarity from the structure of statements alone."""

from storematch.matchers.gmo.matcher import Gmo, TooLarge

MATCHER = Gmo

__all__ = ["MATCHER", "Gmo", "TooLarge"]
