"""SSSOM's YAML metadata: in the comment lines above a table, or in a file beside it."""

import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from storematch.formats.alignments.columns import slot_named
from storematch.formats.alignments.comments import is_comment
from storematch.formats.alignments.repeats import merged_keys
from storematch.formats.alignments.text import decode
from storematch.formats.nesting import check_yaml
from storematch.model import InputError
from storematch.model.reading import Limits


def embedded_metadata(
    name: str, lines: list[str], delimiter: str, limits: Limits, *, strict: bool
) -> dict[str, Any]:
    """Unless `strict`, comments without a curie_map are only comments."""
    comments = [_comment(line, delimiter) if is_comment(line) else "" for line in lines]
    if not any("curie_map" in comment.lower() for comment in comments):
        if not strict:
            return {}
        if not any(re.match(r"\s*\w+:(\s|$)", comment) for comment in comments):
            return {}
    indent = min(len(comment) - len(comment.lstrip(" ")) for comment in comments if comment)
    return _parse(name, "\n".join(_evened([comment[indent:] for comment in comments])), limits)


def _evened(lines: list[str]) -> Iterator[str]:
    """People add `# key: value` or `# a remark` below `#key: value`. To YAML, that continues the value."""
    complete = False
    for line in lines:
        if complete and re.match(r" \S", line):
            line = line[1:] if re.match(r" \w+:(\s|$)", line) else ""
        if line:
            complete = re.match(r"\w+:\s+(?:[^\s\"'>|\[{]|([\"']).*\1$)", line) is not None
        yield line


def _comment(line: str, delimiter: str) -> str:
    line = line.strip()
    if line.startswith('"') or re.search(rf'[{delimiter}]"', line):
        try:
            line = delimiter.join(next(csv.reader([line], delimiter=delimiter)))
        except csv.Error:
            line = line.strip('"')
    line = line.rstrip(f"{delimiter} \t").removeprefix("#")  # a spreadsheet pads it to the table's width
    return re.sub(r"^\s+|(?<=:)\xa0", lambda spaces: spaces[0].replace("\xa0", " "), line)


def external_metadata(table: Path, limits: Limits) -> dict[str, Any]:
    stem = re.sub(r"(\.sssom)?(\.\w{1,4})?(\.gz|\.bz2|\.xz|\.zip)?$", "", table.name, count=1)
    for ending in (".sssom.yml", ".sssom.yaml", ".yml", ".yaml"):
        if os.path.isfile(path := table.parent / (stem + ending)):
            return metadata_file(path, limits)
    return {}


def metadata_file(path: Path, limits: Limits) -> dict[str, Any]:
    try:
        return _parse(str(path), decode(str(path), path.read_bytes()), limits)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _parse(name: str, text: str, limits: Limits) -> dict[str, Any]:
    class Loader(yaml.BaseLoader):  # all values stay text: 1.10 is a version
        def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
            super().construct_mapping(node, deep)  # it refuses keys that are no text
            return merged_keys(name, self.construct_pairs(node, deep))

    try:
        check_yaml(name, text, limits)
        for token in yaml.scan(text, yaml.BaseLoader):
            if isinstance(token, yaml.AliasToken):  # they can expand without bound
                raise InputError(f"{name}, line {token.start_mark.line + 1}: SSSOM allows no YAML aliases.")
        block = yaml.load(text, Loader) or {}
        repr(block).encode()
    except yaml.MarkedYAMLError as error:
        place = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{name}{place}: the metadata is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: the metadata is not valid YAML: {error}") from None
    if not isinstance(block, dict):
        raise InputError(f"{name}: the metadata must be lines of 'key: value'.")
    return merged_keys(name, ((slot_named(key), value) for key, value in block.items()))


def comment_lines(block: dict[str, Any]) -> str:
    text = yaml.dump(block, Dumper=_OneLineDumper, sort_keys=False, allow_unicode=True, width=2**30)
    return "".join(f"#{line}\n" for line in text.split("\n")[:-1])


class _OneLineDumper(yaml.SafeDumper):
    """One line for each value, so that it is one cell in a spreadsheet."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        awkward = not text.isprintable() or text.endswith((",", ";", "|"))
        return self.represent_scalar("tag:yaml.org,2002:str", text, style='"' if awkward else None)


_OneLineDumper.add_representer(str, _OneLineDumper.represent_text)
