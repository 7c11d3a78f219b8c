"""How stores are reached. A setting is stated by a flag or an argument, or else by the environment."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from storematch.model import InputError

Stated = Mapping[str, object]  # settings that go before the environment


@dataclass(frozen=True)
class StoreSettings:
    """`ca_file` is read from STOREMATCH_CA_FILE, and so on. Times are in seconds."""

    update_url: str | None = field(default=None, repr=False)
    graph_store_url: str | None = field(default=None, repr=False)
    server: str | None = None
    ca_file: str | None = None
    http_timeout: float = 120.0
    retries: int = 4
    lock_wait: float = 10.0

    @classmethod
    def of(cls, given: Stated | None = None) -> "StoreSettings":
        stated: dict[str, Any] = {}
        for setting in fields(cls):
            value = (given or {}).get(setting.name)
            if value is None:
                value = os.environ.get(f"STOREMATCH_{setting.name.upper()}", "")
            if text := str(value).strip():
                kind = type(setting.default)
                stated[setting.name] = _number(setting.name, text, kind) if kind in (int, float) else text
        return cls(**stated)


def _number(name: str, text: str, kind: Any) -> Any:
    lowest = 0.001 if name == "http_timeout" else 0
    try:
        if lowest <= kind(text) < math.inf:
            return kind(text)
    except ValueError:
        pass
    raise InputError(
        f"--{name.replace('_', '-')} (STOREMATCH_{name.upper()}) needs a "
        f"{'whole ' * (kind is int)}number of at least {lowest}, not '{text}'."
    )
