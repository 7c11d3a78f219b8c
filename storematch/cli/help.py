"""Typer's plain help, in groups. Its own groups need rich, which would also put every error in a box."""

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

Sections = dict[str, list[tuple[str, str]]]


class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write(_parameters(self, ctx), formatter)


class Group(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        commands: Sections = defaultdict(list)
        for name, command in self.commands.items():
            summary = " ".join((command.help or "").split("\n\n")[0].split()).split(". ")[0].rstrip(".")
            commands[_group(command) or "Commands"].append((name, f"{summary}."))
        _write(commands | _parameters(self, ctx), formatter)


def _parameters(command: Any, ctx: Any) -> Sections:
    sections: Sections = defaultdict(list, Arguments=[], Options=[])
    for parameter in command.get_params(ctx):
        if row := parameter.get_help_record(ctx):
            sections[_group(parameter) or f"{parameter.param_type_name.title()}s"].append(row)
    return sections


def _group(item: object) -> str | None:
    title = getattr(item, "rich_help_panel", None)
    return title if isinstance(title, str) else None


def _write(sections: Sections, formatter: Any) -> None:
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)
