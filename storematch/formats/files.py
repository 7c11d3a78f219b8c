"""Writing a file whole or not at all, and keeping text as text in a spreadsheet."""

import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from storematch.model import InputError

FilePath = str | os.PathLike[str]

_STANDARD_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}
_ADVICE = {
    errno.ENOSPC: "the disk is full. Free some space or choose another place",
    errno.EDQUOT: "the disk quota is used up. Free some space or choose another place",
    errno.EROFS: "the file system is read-only. Choose another place",
}


def is_standard_stream(path: FilePath) -> bool:
    return os.fspath(path) in _STANDARD_STREAMS


def check_writable(path: FilePath) -> None:
    """Fail now, as `written_whole` would after the work."""
    if is_standard_stream(path):
        return
    with _explained(path):
        if _is_device(path):
            return
        place = Path(os.path.realpath(path))
        if place.is_dir() or os.fspath(path).endswith(os.sep):
            raise InputError(f"Cannot write {path}: it is a folder. Name a file in it.")
        if not place.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {place.parent}. Create it first.")
        if place.exists() and not os.access(place, os.W_OK):
            raise InputError(f"Cannot write {path}: the file is read-only. Choose another name.")
        if not os.access(place.parent, os.W_OK | os.X_OK):
            raise InputError(f"Cannot write {path}: its folder is read-only. Choose another place.")


@contextmanager
def written_whole(path: FilePath) -> Iterator[BinaryIO]:
    """A file that replaces `path` only if the block ends well. `-` is standard output."""
    check_writable(path)
    with _explained(path):
        whole = _buffered if is_standard_stream(path) or _is_device(path) else _renamed
        with whole(path) as file:
            yield file


@contextmanager
def _renamed(path: FilePath) -> Iterator[BinaryIO]:
    place = Path(os.path.realpath(path))  # a symbolic link stays a link
    draft = place.with_name(f".storematch-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            _copy_access(place, draft)
            yield file
            if not file.closed:  # a text wrapper closes what it wraps
                file.flush()
        with open(draft, "rb+") as written:
            os.fsync(written.fileno())
        os.replace(draft, place)
    finally:
        draft.unlink(missing_ok=True)


def _copy_access(place: Path, draft: Path) -> None:
    with suppress(OSError):  # a new file, or a file system with no permissions
        before = place.stat()
        draft.chmod(stat.S_IMODE(before.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, before.st_uid if os.geteuid() == 0 else -1, before.st_gid)


class _Kept(io.BytesIO):
    def close(self) -> None:
        """Stay readable after a text wrapper has closed it."""


@contextmanager
def _buffered(path: FilePath) -> Iterator[BinaryIO]:
    """A pipe or a device cannot be renamed over, so it gets all the bytes at the end."""
    buffer = _Kept()
    yield buffer
    if number := _STANDARD_STREAMS.get(os.fspath(path)):
        stream = sys.stdout if number == 1 else sys.stderr
        stream.flush()
        stream.buffer.write(buffer.getvalue())
        stream.buffer.flush()
    else:
        with suppress(BrokenPipeError), open(path, "wb") as device:  # the reader has seen enough
            device.write(buffer.getvalue())


def _is_device(path: FilePath) -> bool:
    try:
        mode = os.stat(path).st_mode
    except (FileNotFoundError, NotADirectoryError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # of standard output, which is the calling program's matter
    except OSError as error:
        cause = _ADVICE.get(error.errno or 0) or (error.strerror or str(error)).lower()
        raise InputError(f"Cannot write {path}: {cause}.") from error


_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NUMBER = re.compile(r"[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?")


def spreadsheet_text(cell: str) -> str:
    """The cell with an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def from_spreadsheet_text(cell: str) -> str:
    """The inverse of `spreadsheet_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
