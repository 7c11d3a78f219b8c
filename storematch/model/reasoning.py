"""What the reasoner and the commands that call it agree on."""

TIME_LIMIT = 600.0  # seconds for all of a command's runs of HermiT
