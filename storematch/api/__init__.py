"""The public API: `Workspace`, the functions that need no store, and their options."""
