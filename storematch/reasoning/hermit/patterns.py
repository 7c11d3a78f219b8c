"""XML Schema's regular expressions in the dialect that HermiT reads in their place.

There `\\d` is the letter d, and `&`, `~`, `#`, `@`, `<` and `"` are operators.
"""

import re
from functools import cache

_CHARACTER = r"(?:\\[-\\|.^?*+{}()\[\]]|[^\\\[\]\x00-\x1f\ud800-\U0010ffff])"
_MEMBER = rf"\\d|(?!-){_CHARACTER}(?:-(?!-){_CHARACTER})?"
_TOKEN = re.compile(
    rf"(?P<count>[?*+]|\{{\d{{1,2}}(?:,\d{{0,2}})?\}})|(?P<sign>[(|)])|(?P<any>\.)"
    rf"|\[(?P<not>\^?)(?P<members>-?(?:{_MEMBER})++-?)\]|(?P<one>\\d|(?![{{}}]){_CHARACTER})"
)


def translated(pattern: str) -> str | None:
    """None for one that is malformed, or has more than characters, classes, `\\d`, groups and counts."""
    tokens = list(_TOKEN.finditer(pattern))
    if "".join(token[0] for token in tokens) != pattern:
        return None
    outline = "".join(token["sign"] or ("*" if token["count"] else "a") for token in tokens)
    if re.search(r"(^|[(|])($|[|)*])|\*\*", outline):  # an empty branch, or a count of nothing
        return None
    try:
        written = "".join(map(_token, tokens))
        re.compile(written)  # for the brackets, and the order of ranges and counts
    except (re.error, RecursionError):
        return None
    return written


def _token(token: re.Match[str]) -> str:
    if token["any"]:
        return "[^\n\r]"
    if token["one"]:
        return f"[{_member(token['one'])}]"
    if token["members"]:
        return f"[{token['not']}{''.join(map(_member, re.findall(f'{_MEMBER}|-', token['members'])))}]"
    return token[0]


def _member(member: str) -> str:
    if member == r"\d":
        return _digits()
    ends = [end[-1] for end in re.findall(_CHARACTER, member)][::2]
    return "-".join(end if end.isalnum() else "\\" + end for end in ends)


@cache
def _digits() -> str:
    """Of every script. They come in runs of ten."""
    zeros = (code for code in range(0x10000) if chr(code).isdecimal() and int(chr(code)) == 0)
    return "".join(f"{chr(zero)}-{chr(zero + 9)}" for zero in zeros)
