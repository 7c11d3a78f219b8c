"""What went wrong with a request, in words, and whether trying again could help."""

import html
import re
import time
from email.utils import parsedate_to_datetime

import httpx

from storematch.store.remote.credentials import host_suffixes

QUOTED_LENGTH = 300


class Failure(Exception):
    def __init__(
        self,
        cause: str,
        *,
        passing: bool = False,
        untouched: bool = False,
        status: int = 0,
        wait: float = 0,
    ) -> None:
        super().__init__(cause)
        self.passing = passing  # it may not happen again
        self.untouched = untouched  # the server has certainly done nothing
        self.status, self.wait = status, wait

    @property
    def is_over(self) -> bool:
        """The server has stopped working on it. QLever says 429 on a time-out, and keeps what it has done."""
        return self.untouched or self.status == 429


class NoNamedGraphs(Failure):
    """Blazegraph in triples mode refuses the keyword GRAPH."""


def cut_short() -> Failure:
    return Failure("sent an answer that was cut short, as servers do on a time-out", passing=True)


def of_transport(error: Exception, timeout: float) -> Failure:
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        advice = "If your own authority signed it, give that as --ca-file"
        return Failure(f"has a certificate that cannot be trusted ({error}). {advice}", untouched=True)
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        cause = f"cannot be reached ({error or 'no answer'}). Check the URL, and that the server is running"
        return Failure(cause, passing=True, untouched=True)
    if "location header" in str(error):
        return Failure("redirects to something that is no URL", untouched=True)
    if isinstance(error, httpx.TimeoutException):  # asking again would only add to its load
        return Failure(f"timed out: it was silent for {timeout:g} s. Allow more with --http-timeout")
    return Failure("dropped the connection before its answer was complete", passing=True)


def of_status(response: httpx.Response, text: str, has_credentials: bool) -> Failure:
    """`text` is the body, free of secrets."""
    status = response.status_code
    cause = f"answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in (401, 403):
        advice = "Check the credentials and their rights" if has_credentials else _how_to_log_in(response.url)
        return Failure(f"{cause}. {advice}", untouched=True, status=status)
    if re.search("QuadsOperationInTriplesMode|not supported in triples mode", text):
        return NoNamedGraphs(f"{cause}: it runs in triples mode, and has no named graphs", status=status)
    if said := gist(text):
        cause += f" ({said})"
    if status == 404:
        cause += ". Check the URL"
    if re.search(r"SR186|SR619|No permission", text):
        advice = "Virtuoso takes updates at /sparql-auth, from a user with the SPARQL_UPDATE role"
        return Failure(f"{cause}. {advice}", untouched=True, status=status)
    deadlocked = text.startswith("Virtuoso 40001")
    wait = response.headers.get("retry-after")
    return Failure(
        cause,
        passing=status in (408, 429, 502, 503, 504) or deadlocked,
        untouched=(status < 500 and status not in (400, 408, 429)) or (status == 503 and wait is not None),
        status=status,
        wait=_seconds(wait) if wait else 0,
    )


def is_html(text: str) -> bool:
    return bool(re.search(r"<!doctype html|<html|<body", text[:1000], re.IGNORECASE))


def reports_success(page: str) -> bool:
    """Fuseki and Blazegraph answer an update with a page."""
    return "success" in page.lower() or "COMMIT: totalElapsed=" in page


def gist(text: str) -> str:
    """A page's title, or the start of a message."""
    if is_html(text):
        title = re.search(r"<(?:title|h1)[^>]*>([^<]+)", text[:10_000], re.IGNORECASE)
        text = "an HTML page" + (f": {html.unescape(title[1])}" if title else "")
    return " ".join(text.partition("SPARQL query:")[0][: 10 * QUOTED_LENGTH].split())[:QUOTED_LENGTH]


def _how_to_log_in(url: httpx.URL) -> str:
    host = host_suffixes(str(url))[0]
    return (
        f"Give credentials in .netrc, or set STOREMATCH_USER{host} and STOREMATCH_PASSWORD{host}, "
        f"or STOREMATCH_TOKEN{host}"
    )


def _seconds(retry_after: str) -> float:
    try:
        if retry_after.strip().isdecimal():
            return float(retry_after)
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
