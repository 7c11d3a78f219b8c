"""How long work runs: its progress, its subprocesses and the cycle collector."""
