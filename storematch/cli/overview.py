"""Which commands there are, and the groups in which the help shows them."""

import os

SUMMARY = "Align ontologies where they live: in a triple store."

# A command that is not listed comes last.
GROUPS = {
    "Matching": ("load", "match", "rematch", "match-all", "blocks"),
    "Reviewing": ("show", "serve", "questions", "search", "candidates", "sample", "report"),
    "Verdicts": ("accept", "reject", "unsure", "no-match", "undo"),
    "Reasoning": ("check", "explain", "repair", "merge", "clusters", "gaps"),
    "Alignment files": ("import", "export", "convert", "combine", "compose", "diff", "evaluate"),
    "Using an alignment": ("query", "translate"),
    "Methods and upkeep": ("methods", "tune", "wordnet", "store"),
}
GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}

_FOLDER = os.path.join(os.path.dirname(__file__), "commands")
_FILES = sorted(file[:-3] for file in os.listdir(_FOLDER) if file.endswith(".py") and file[0] not in "._")
_FOUND = {module.rstrip("_").replace("_", "-"): module for module in _FILES}
MODULES = {name: _FOUND[name] for name in (*GROUP_OF, *_FOUND) if name in _FOUND}
