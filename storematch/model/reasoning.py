"""What the reasoner and the commands that call it agree on."""

TIME_LIMIT = 600.0  # seconds for all of a command's reasoning
CHECK_PATIENCE = 50.0  # seconds after which a `check` that was given no limit does without HermiT
