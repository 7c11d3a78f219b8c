"""How long work runs: its progress, its cores, its subprocesses and the cycle collector."""
