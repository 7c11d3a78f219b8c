"""The public API, which the commands call too: `Workspace`, the functions, and the one parser of options.

Every command imports this package, so its modules import the workflow late. Only `types` does not.
"""
