"""Coincidence-based extraction with a genetic algorithm (Qazvinian, Abolhassani and Haeri)."""

from storematch.selection.genetic.evolution import Genetic

SELECTOR = Genetic
