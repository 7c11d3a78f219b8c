"""The default matcher. `docs/default.md` explains its stages."""
