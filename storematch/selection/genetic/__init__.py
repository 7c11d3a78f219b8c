"""Coincidence-based extraction with a genetic algorithm (Qazvinian, Abolhassani and Haeri)."""
