"""Inexact graph matching by generalised expectation-maximization (Doshi, Kolli and Thomas)."""
