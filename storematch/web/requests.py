"""What the routes share: reading a request, and waiting for a worker."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request

from storematch.model import InputError
from storematch.workflow.review.requests import load_json

Result = TypeVar("Result")

MOST_WAITING = 32


class Workers:
    """So many at once. A few more may wait, without holding a thread that the page needs."""

    def __init__(self, count: int) -> None:
        self._free, self._clients, self._most = asyncio.Semaphore(count), 0, count + MOST_WAITING

    async def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        if self._clients >= self._most:
            raise HTTPException(503, "Too many requests are waiting. Try again later.", {"Retry-After": "5"})
        self._clients += 1
        try:
            async with self._free:
                return await run_in_threadpool(work, *arguments)
        finally:
            self._clients -= 1


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def texts(request: Request, *required: str) -> dict[str, str]:
    """A JSON object of strings. No form of another site can send JSON unasked."""
    if media_type(request) != "application/json":
        raise HTTPException(415, "Send application/json.")
    try:
        body = load_json("The request", await request.body())
        if not isinstance(body, dict) or not all(isinstance(value, str) for value in body.values()):
            raise ValueError
        "".join([*body, *body.values()]).encode()
    except ValueError:
        raise InputError("The request must be a JSON object whose values are text.") from None
    if missing := [key for key in required if key not in body]:
        raise InputError(f"The request lacks {', '.join(missing)}.")
    return body


def parameter(request: Request, key: str) -> str:
    if key not in request.query_params:
        raise InputError(f"The request lacks {key}.")
    return request.query_params[key]


def number(request: Request, key: str) -> int | None:
    text = request.query_params.get(key)
    if text and not (text.isdecimal() and len(text) < 10):
        raise InputError(f"{key} must be a whole number, not '{text}'.")
    return int(text) if text else None
