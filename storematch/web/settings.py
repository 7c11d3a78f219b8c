"""What the operator chooses."""

import ipaddress
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from storematch.model import InputError
from storematch.workflow.match.melt import MeltSettings
from storematch.workflow.review.limited_queries import QueryLimits


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8765  # 0: any that is free
    token: str | None = field(default=None, repr=False)
    allowed_hosts: tuple[str, ...] = ()  # further names that the server goes by
    reviewer: str | None = None
    request_bytes: int = 10**6  # but for uploads to /match
    queries: QueryLimits = field(default_factory=QueryLimits)
    melt: MeltSettings = field(default_factory=MeltSettings)
    store: Mapping[str, object] = field(default_factory=dict, repr=False)  # how the store is reached
    allowed_origins: tuple[str, ...] = ()  # other sites that may use /reconcile; * for all

    def check(self) -> None:
        if self.token is not None and not re.fullmatch(r"[A-Za-z0-9._~+/=-]+", self.token):
            raise InputError("A token is made of letters, digits and . _ ~ + / = -")
        remote = [host for host in (self.host, *self.allowed_hosts) if not is_loopback(host)]
        if remote and not self.token:
            raise InputError(
                f"Other machines could reach the store at '{remote[0]}', so it needs a token. "
                "Set STOREMATCH_SERVE_TOKEN, or give --token."
            )
        if not (0 < self.queries.seconds < 10**6 and 0 < self.melt.seconds < 10**6):
            raise InputError("A time limit must be above 0 and below a million seconds.")
        for origin in self.allowed_origins:
            if not re.fullmatch(r"\*|https?://(?:[a-z0-9._-]+|\[[0-9a-f:]+\])(?::\d{1,5})?", origin):
                raise InputError(f"An origin looks like http://127.0.0.1:3333, and not like '{origin}'.")
        self.melt.check()


def address_of(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = address_of(host)
    return address.is_loopback if address else host == "localhost"
