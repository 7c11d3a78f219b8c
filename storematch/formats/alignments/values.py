"""Numbers and dates, as spreadsheets and people spell them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from unicodedata import normalize

from storematch.model import InputError

_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(%?)")
_ROUNDING = 1e-4  # sums of single-precision scores can end just above 1
_DIGITS = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?:[ T].*)?")
_WITH_MONTH_NAME = ("%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y", "%d %b %y")
_SERIAL_ZERO = date(1899, 12, 30)  # a spreadsheet counts days from here


def parse_number(text: str) -> float | None:
    """A comma is a decimal comma: no number in an alignment reaches a thousand."""
    if not (found := _NUMBER.fullmatch(normalize("NFKC", text).replace("−", "-"))):
        return None
    number = float(found[1].replace(",", "."))
    return round(number / 100, 12) if found[2] else number


def parse_confidence(text: str) -> float:
    number = parse_number(text)
    if number is None or not 0 <= number <= 1 + _ROUNDING:
        raise InputError(f"the confidence '{text[:50]}' is not a number from 0 to 1, such as 0.85 or 85%.")
    return min(abs(number), 1.0)


def possible_dates(text: str) -> set[str]:
    """In ISO 8601. There are two where day and month could be either way round."""
    if re.fullmatch(r"[3-6]\d{4}", text):
        return {(_SERIAL_ZERO + timedelta(int(text))).isoformat()}
    found = set()
    for year, month, day in _readings(text):
        with suppress(ValueError):
            found.add(date(year, month, day).isoformat())
    return found


def _readings(text: str) -> list[tuple[int, int, int]]:
    if digits := _DIGITS.fullmatch(text):
        first, second, third = int(digits[1]), int(digits[3]), int(digits[4])
        if len(digits[1]) == 4:
            return [(first, second, third)]
        year = third if third >= 100 else 2000 + third
        return [(year, second, first)] + ([] if digits[2] == "." else [(year, first, second)])
    for layout in ("%Y%m%d", *_WITH_MONTH_NAME):
        with suppress(ValueError):
            moment = datetime.strptime(re.sub(r"[\s,.-]+", " ", text), layout)
            return [(moment.year, moment.month, moment.day)]
    return []
