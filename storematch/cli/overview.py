"""`storematch --help`. It reads each command's summary from its source, as importing them all is slow."""

import ast
import os
import textwrap

from storematch.cli.store_flags import FLAGS

SUMMARY = "Align ontologies where they live: in a triple store."
WIDTH = 80

_FOLDER = os.path.join(os.path.dirname(__file__), "commands")
_FILES = sorted(file[:-3] for file in os.listdir(_FOLDER) if file.endswith(".py") and file[0] not in "._")
MODULES = {module.rstrip("_").replace("_", "-"): module for module in _FILES}


def overview() -> str:
    flags = {f"{flag} {value}": purpose for flag, (value, purpose) in FLAGS.items()}
    return "\n\n".join(
        (
            "Usage: storematch COMMAND [ARGS]...",
            f"  {SUMMARY}",
            _section("Commands", {name: summary_of(name) for name in MODULES}),
            _section("Options of every command that uses a store", flags),
            "`storematch COMMAND --help` tells more, and `storematch --version` the release.",
        )
    )


def summary_of(name: str) -> str:
    """The first sentence of `command`'s docstring, or of the group's help."""
    with open(os.path.join(_FOLDER, f"{MODULES[name]}.py"), "rb") as file:
        module = ast.parse(file.read())
    text = ""
    for node in module.body:
        match node:
            case ast.FunctionDef(name="command"):
                text = ast.get_docstring(node) or ""
            case ast.Assign(targets=[ast.Name(id="app")], value=ast.Call(keywords=keywords)):
                text = next((ast.literal_eval(k.value) for k in keywords if k.arg == "help"), "")
    return " ".join(text.split("\n\n")[0].split()).split(". ")[0].rstrip(".") + "."


def _section(title: str, entries: dict[str, str]) -> str:
    margin = max(map(len, entries)) + 4
    lines = (
        textwrap.fill(text, WIDTH, initial_indent=f"  {key}".ljust(margin), subsequent_indent=" " * margin)
        for key, text in entries.items()
    )
    return "\n".join((f"{title}:", *lines))
