"""Results go to standard output; progress, summaries and warnings to standard error."""

import json
import re
import sys
import threading
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext

from storematch.cli.invocation import invocation
from storematch.model import InputError
from storematch.runtime.progress import Advance, listening

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_CONTROL_BUT_LINES = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]+")

NARROWEST = 16  # a column of names is cut to this before the others are
PATIENCE = 0.5  # seconds before a stage shows a bar, and between its updates


def say(message: str) -> None:
    """A summary, which -q leaves out."""
    if not invocation().quiet:
        alert(message)


def alert(message: str) -> None:
    print(_CONTROL_BUT_LINES.sub(" ", message), file=sys.stderr)


def plain(text: object) -> str:
    """On one line, and without characters that would steer a terminal."""
    return _CONTROL.sub(" ", str(text))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [list(header), *(["" if cell is None else plain(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def print_fitted_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], room: int, first_to_cut: Sequence[int]
) -> None:
    """No line is wider than `room`. Those columns lose their ends; if that is not enough, all do."""
    lines = [list(header), *([plain(cell) for cell in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    for columns, least in ((first_to_cut, NARROWEST), (range(len(header)), 1)):
        while sum(widths) + 2 * (len(widths) - 1) > room:
            if widths[widest := max(columns, key=widths.__getitem__)] <= least:
                break
            widths[widest] -= 1
    for line in lines:
        cells = (_fitted(cell, widths[n], n in first_to_cut) for n, cell in enumerate(line))
        print("  ".join(cells).rstrip())


def _fitted(text: str, width: int, keep_start: bool) -> str:
    """A name is told by its start, and an identifier by its end."""
    if _width(text) > width:
        text = text[:width] if keep_start else text[-width:]
        while _width(text) >= width:
            text = text[:-1] if keep_start else text[1:]
        text = f"{text}…" if keep_start else f"…{text}"
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def report(as_json: bool, facts: object, message: str) -> None:
    """The end of a command whose result is a file or a change to the store."""
    if as_json:
        print_json(facts)
    say(message)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, ensure_ascii=False))


def is_standard_output(path: object) -> bool:
    return str(path) in ("-", "/dev/stdout")


def check_one_output(as_json: bool, path: object) -> None:
    if as_json and is_standard_output(path):
        raise InputError("The file and --json cannot both go to standard output.")


@contextmanager
def progress_bars() -> Iterator[None]:
    with listening(_bar) if sys.stderr.isatty() else nullcontext():
        yield


@contextmanager
def _bar(name: str, total: int | None) -> Iterator[Advance]:
    from tqdm import tqdm

    done = threading.Event()
    shape = None if total else "{desc}: {elapsed}"
    with tqdm(
        desc=name,
        total=total,
        leave=False,
        delay=PATIENCE,
        bar_format=shape,
        miniters=0,
        disable=invocation().quiet,
    ) as bar:

        def keep_the_clock_running() -> None:
            while not done.wait(PATIENCE):
                bar.update(0)

        threading.Thread(target=keep_the_clock_running, daemon=True).start()
        try:
            yield bar.update
        finally:
            done.set()


@contextmanager
def timings(shown: bool) -> Iterator[None]:
    """Prints how long each stage took; one inside another is indented."""
    lines: list[str] = []
    depth = 0

    @contextmanager
    def clock(name: str, total: int | None) -> Iterator[Advance]:
        nonlocal depth
        place, start = len(lines), time.perf_counter()
        lines.append("")
        depth += 1
        yield lambda: None
        depth -= 1
        lines[place] = f"{'  ' * depth + name:24}{time.perf_counter() - start:8.3f} s"

    with listening(clock) if shown else nullcontext():
        yield
    for line in lines:
        alert(line)
