"""Prints docs/api.md from the docstrings of what `storematch` exports. `make docs` runs it."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from typing import Any, get_args

import storematch
from storematch.cli.flags import FLAGS

HEAD = """# Python reference

Generated from the docstrings by `make docs`. [Using Python](python.md) has examples, and says what is public.
"""
KEYWORDS = """## Keywords

Several calls share these. Each means the same as its flag, and the [command reference](cli.md) also
describes a call's other arguments.

| keyword | flag | meaning |
|---|---|---|"""


def definition(thing: Any) -> tuple[Any, list[str]]:
    """The syntax tree and its lines. The source has the annotations as written, and the fields' comments."""
    source = textwrap.dedent(inspect.getsource(thing))
    return ast.parse(source).body[0], source.splitlines()


def written(annotation: ast.expr) -> str:
    return ast.unparse(annotation).replace("'", "")


def keywords_of(function: Any) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    unpacked = [get_args(p.annotation) for p in parameters if p.kind is p.VAR_KEYWORD]
    return sorted(keyword for classes in unpacked for c in classes for keyword in c.__annotations__)


def signature(name: str, function: Any) -> str:
    node, _ = definition(function)
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    arguments = re.sub(r"^self(, )?", "", ast.unparse(node.args))
    return f"{name}({arguments}) -> {written(node.returns)}"


def call(owner: str, name: str, function: Any) -> str:
    code = textwrap.fill(signature(f"{owner}.{name}", function), 100, subsequent_indent="    ")
    keywords = ", ".join(f"`{keyword}`" for keyword in keywords_of(function))
    more = f"\n[Keywords](#keywords): {keywords}.\n" if keywords else ""
    return f"### {name}\n\n```python\n{code}\n```\n\n{inspect.getdoc(function)}\n{more}"


def attribute(name: str, annotation: ast.expr, owner: type) -> str:
    """A type that is not exported is left out, as it may change, and may share its name with one that is."""
    module = inspect.getmodule(owner)
    for word in re.findall(r"\w+", written(annotation)):
        thing = getattr(module, word, None)
        ours = getattr(thing, "__module__", "").startswith("storematch")
        if ours and thing is not getattr(storematch, word, None):
            return name
    return f"{name}: {written(annotation)}"


def members(cls: type) -> Iterator[tuple[str, str]]:
    """Each field, property and method as code, with its comment or docstring."""
    node, lines = definition(cls)
    for field in node.body:
        if isinstance(field, ast.AnnAssign) and not (name := ast.unparse(field.target)).startswith("_"):
            yield attribute(name, field.annotation, cls), lines[field.lineno - 1].partition("  # ")[2]
    for name, member in vars(cls).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            yield attribute(name, definition(getter)[0].returns, cls), member.__doc__ or ""
        elif inspect.isfunction(member) and member.__doc__:
            yield signature(name, member), member.__doc__


def described_type(name: str, cls: type) -> str:
    parts = [f"### {name}", inspect.getdoc(cls) or ""]
    if issubclass(cls, Enum):
        parts.append(f"Values: {', '.join(f'`{member.value}`' for member in cls)}.")
    lines = [f"- `{code}`{' — ' * bool(text)}{' '.join(text.split())}" for code, text in members(cls)]
    return "\n\n".join(filter(None, (*parts, "\n".join(lines)))) + "\n"


def reference() -> str:
    exported = {name: getattr(storematch, name) for name in storematch.__all__}
    workspace = exported.pop("Workspace")
    functions = {name: thing for name, thing in exported.items() if inspect.isfunction(thing)}
    methods = {n: f for n, f in inspect.getmembers(workspace, inspect.isfunction) if not n.startswith("_")}
    storeless = ", ".join(f"[`{n}`](#{n})" for n, thing in exported.items() if inspect.ismethod(thing))
    keywords = {k for function in (*functions.values(), *methods.values()) for k in keywords_of(function)}
    flags = {k: get_args(flag.annotation)[1] for k, flag in FLAGS.items() if k in keywords}
    sections = [
        HEAD,
        f"## Functions\n\nThese methods of `Workspace` are also functions that need no store: {storeless}.\n",
        *(call("storematch", name, function) for name, function in functions.items()),
        f"## Workspace\n\n{inspect.getdoc(workspace)}\n",
        *(call("kb", name, method) for name, method in methods.items()),
        KEYWORDS,
        *(f"| `{keyword}` | `{flag.default}` | {flag.help} |" for keyword, flag in sorted(flags.items())),
        "\n## Types\n",
        *(described_type(name, thing) for name, thing in exported.items() if inspect.isclass(thing)),
    ]
    return "\n".join(sections)


if __name__ == "__main__":
    print(reference(), end="")
