"""Output files beside a write to the store, and beside the inputs."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from storematch.formats.files import FilePath, is_standard_stream
from storematch.model import InputError, ServiceError, StorematchError
from storematch.model.errors import warn


@contextmanager
def delivering_anyway(deliver: Callable[[], Iterable[FilePath]]) -> Iterator[None]:
    """Around a write to the store. If that fails, `deliver` writes the result's files and names them."""
    try:
        yield
    except StorematchError as error:
        try:
            places = ["standard output" if is_standard_stream(p) else os.fspath(p) for p in deliver()]
            outcome = f"The finished result was written to {' and '.join(places)} all the same."
        except StorematchError as further:
            places, outcome = [""], str(further)
        if not places:
            raise
        raise (InputError if isinstance(error, InputError) else ServiceError)(f"{error} {outcome}") from None


def warn_if_overwritten(output: FilePath | None, *inputs: object) -> None:
    """For inputs that hold something else than the output will."""
    for given in (path for path in inputs if isinstance(path, str | os.PathLike)):
        with suppress(OSError, ValueError):
            if output and os.path.isfile(output) and os.path.samefile(output, given):
                warn(f"{given} is an input too, and the output replaces it.")
