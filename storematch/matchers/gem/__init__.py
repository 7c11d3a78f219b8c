"""Inexact graph matching by generalised expectation-maximization (Doshi, Kolli and Thomas)."""

from storematch.matchers.gem.matcher import Gem

MATCHER = Gem
