"""What can go wrong. A message names the file or URL, the place, the cause and what to try."""

import warnings
from collections.abc import Iterable, Mapping


class StorematchError(Exception):
    """The base of every error that storematch raises."""

    exit_status = 3


class InputError(StorematchError):
    """Bad input or usage."""

    exit_status = 2


class ServiceError(StorematchError):
    """The store, the reasoner or a service failed."""

    exit_status = 3


class StorematchWarning(UserWarning):
    """The work went on, but the user should know."""


def warn(message: str) -> None:
    warnings.warn(message, StorematchWarning, stacklevel=2)


def warn_of_unused(options: Mapping[str, object], reason: str) -> None:
    """`options` has each flag's value, which is false unless it was given."""
    if given := [flag for flag, value in options.items() if value]:
        warn(f"{' and '.join(given)} {'have' if given[1:] else 'has'} no effect {reason}.")


def missing_extra(purpose: str, extra: str) -> InputError:
    return InputError(
        f"{purpose} needs the '{extra}' extra. In storematch's folder, run: pip install \".[{extra}]\""
    )


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown word: the nearest known one, or the choices."""
    from difflib import get_close_matches

    choices = sorted(known)
    if nearest := get_close_matches(word, choices, n=1):
        return f" Did you mean '{nearest[0]}'?"
    return f" Choose from: {', '.join(choices)}." if 0 < len(choices) <= 25 else ""
