"""Standard output and standard error that cannot be written to, for every command alike.

When the reader has gone, as `head` does, the rest is discarded and the command runs to its end. So its work
is done, and its exit status is still its own.
"""

import errno
import io
import os
import sys
from typing import Any, TextIO


class OutputFailed(Exception):
    """Not an OSError, which a handler on the way would take for the fault of some file."""

    exit_status = 2  # as for an output file


class _Guarded(io.RawIOBase):
    def __init__(self, raw: Any, carries_results: bool) -> None:
        self._raw, self._carries_results, self._has_failed = raw, carries_results, False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self._raw.fileno())

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def write(self, data: Any) -> int:
        try:
            if not self._has_failed:
                return self._waiting_write(data)
        except OSError as error:
            self._has_failed = True
            if self._carries_results and not isinstance(error, BrokenPipeError | ConnectionResetError):
                is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
                cause = "the disk is full" if is_full else (error.strerror or str(error)).lower()
                raise OutputFailed(
                    f"Cannot write to standard output: {cause}. The output is cut short."
                ) from None
        return len(data)

    def _waiting_write(self, data: Any) -> int:
        """Another program may have made a shared pipe non-blocking."""
        while (written := self._raw.write(data)) is None:
            import select

            select.select([], [self._raw], [])
        return int(written)


def guard_streams() -> None:
    sys.stdout = _guarded(sys.stdout, carries_results=True)
    sys.stderr = _guarded(sys.stderr, carries_results=False)


def _guarded(stream: TextIO | None, carries_results: bool) -> TextIO:
    """Results are UTF-8, whatever the locale."""
    if stream is None:  # it was closed before we started
        stream = open(os.devnull, "w")  # noqa: SIM115
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    guarded = _Guarded(getattr(stream.buffer, "raw", stream.buffer), carries_results)
    guarded.original = stream  # type: ignore[attr-defined]  # which would close the file when collected
    return io.TextIOWrapper(
        io.BufferedWriter(guarded),
        "utf-8" if carries_results else stream.encoding,
        "backslashreplace",
        line_buffering=bool(stream.line_buffering or stream.write_through),
    )
