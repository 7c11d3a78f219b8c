"""Whose secret goes to which host."""

import netrc
import os
import re
from base64 import b64encode
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from storematch.model import InputError
from storematch.model.errors import warn


@dataclass(frozen=True)
class Credentials:
    user: str | None = None
    password: str = field(default="", repr=False)
    token: str | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return bool(self.user or self.token)

    @property
    def secrets(self) -> list[str]:
        """In each form in which a server might echo one."""
        basic = b64encode(f"{self.user}:{self.password}".encode()).decode() if self.user else None
        return [secret for secret in (basic, self.password, self.token) if secret]


def credentials_for(url: str, is_main_store: bool) -> Credentials:
    """From the URL, the variables for its host, the plain variables (main store only) or .netrc."""
    parts = urlsplit(url)
    if parts.username:
        return Credentials(unquote(parts.username), unquote(parts.password or ""))
    for suffix in (*host_suffixes(url), *[""] * is_main_store):
        user, password, token = (
            os.environ.get(f"STOREMATCH_{k}{suffix}") for k in ("USER", "PASSWORD", "TOKEN")
        )
        token = (token or "").strip() or None
        if token and not re.fullmatch("[!-~]+", token):
            raise InputError(f"STOREMATCH_TOKEN{suffix} has a space or another character that no token has.")
        if password and not (user or token):
            raise InputError(f"STOREMATCH_PASSWORD{suffix} is set, but STOREMATCH_USER{suffix} is not.")
        if user or token:
            return Credentials(user or None, password or "", token)
    return _from_netrc(parts.hostname or "", parts.port)


def host_suffixes(url: str) -> list[str]:
    """For my-host.org:81, `_MY__HOST_ORG_81` and `_MY__HOST_ORG`."""
    parts = urlsplit(url)
    host = "_" + re.sub(r"\W", "_", (parts.hostname or "").replace("-", "__")).upper()
    return [f"{host}_{parts.port}", host] if parts.port else [host]


def _from_netrc(host: str, port: int | None) -> Credentials:
    """Its `default` entry is left out: that would go to every host."""
    path = Path(os.environ.get("NETRC") or os.path.expanduser("~/.netrc"))
    try:
        entries = {
            name.lower(): entry for name, entry in netrc.netrc(path).hosts.items() if name != "default"
        }
    except FileNotFoundError:
        return Credentials()
    except (OSError, ValueError, netrc.NetrcParseError):  # its message may quote a password
        warn(f"Going on without {path}, which cannot be read as a .netrc file.")
        return Credentials()
    user, _, password = entries.get(f"{host}:{port}") or entries.get(host) or ("", "", "")
    return Credentials(user or None, password or "")
