"""Looking after a store: what `storematch store` does."""
