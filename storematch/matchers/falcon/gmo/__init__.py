"""GMO (Hu, Jian, Qu and Wang): similarity from the structure of statements alone."""

from storematch.matchers.falcon.gmo.matcher import Gmo, TooLarge

__all__ = ["Gmo", "TooLarge"]
