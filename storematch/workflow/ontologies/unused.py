"""Warnings about options that have no effect where they were given."""

from collections.abc import Iterable, Mapping

from storematch.model.errors import warn, warn_of_unused
from storematch.model.reading import Limits, ReadOptions


def warn_if_no_file_is_read(reading: ReadOptions, are_files: Iterable[bool]) -> None:
    options = {
        "--base": reading.base,
        "--input-format": reading.format,
        "--encoding": reading.encoding,
        "--fetch-imports": reading.fetch_imports,
        "--fetch-contexts": reading.fetch_contexts,
        "--column": reading.columns,
        "--sheet": reading.sheet,
        "--limit": reading.limits != Limits(),
    }
    if not any(are_files):
        warn_of_unused(options, "on what is in a store already, only on files")


def with_shorthands(settings: Mapping[str, object], shorthands: Mapping[str, object]) -> dict[str, object]:
    """A shorthand such as --threshold, if it was given, goes before the setting that it stands for."""
    given = {key: value for key, value in shorthands.items() if value is not None}
    for key, value in given.items():
        for spelling in (key, key.partition(".")[2]):
            if spelling in settings and str(settings[spelling]).lower() != str(value).lower():
                warn(
                    f"The setting {spelling}={settings[spelling]} has no effect: {value} is given for it too."
                )
    return {**settings, **given}
