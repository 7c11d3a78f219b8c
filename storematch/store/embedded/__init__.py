"""Oxigraph inside this process."""
