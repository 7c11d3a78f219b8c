"""Fetching one URL."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

SECONDS_OF_SILENCE = 60
MOST_REDIRECTS = 20


class DownloadFailed(Exception):
    """The cause, for the caller's own message. It never quotes the URL, which may hold a secret."""


@contextmanager
def download(
    url: str, accept: str = "*/*", *, gzip: bool = False, check_redirect: Callable[[str], None] | None = None
) -> Iterator[tuple[str, Iterator[bytes]]]:
    """The URL that answered, and its raw body: our own unpacking has limits, the client's has none."""
    import httpx

    headers = {"Accept": accept, "Accept-Encoding": "gzip" if gzip else "identity"}
    try:
        with httpx.Client(timeout=SECONDS_OF_SILENCE) as client:
            request = client.build_request("GET", url, headers=headers)
            for _ in range(MOST_REDIRECTS + 1):
                with closing(client.send(request, stream=True)) as response:
                    if response.next_request is None:
                        if response.status_code != httpx.codes.OK:
                            status = f"{response.status_code} {response.reason_phrase}"
                            raise DownloadFailed(f"the server answered {status}")
                        yield str(response.url), response.iter_raw()
                        return
                    request = response.next_request
                if check_redirect:
                    check_redirect(str(request.url))
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise DownloadFailed(
            f"the download failed: {str(error).rstrip('.') or type(error).__name__}"
        ) from None
    raise DownloadFailed(f"there were more than {MOST_REDIRECTS} redirects")
