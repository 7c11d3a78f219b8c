"""Matching for MELT, the OAEI's harness. A client sends files, or URLs that the operator has allowed."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from storematch.formats.alignments.io import alignment_bytes
from storematch.formats.downloading import DownloadFailed, download
from storematch.formats.nesting import check_yaml, load_json
from storematch.model import InputError, Kind, StorematchError
from storematch.model.entity_filter import EntityFilter
from storematch.model.reading import Limits, ReadOptions
from storematch.runtime.subprocesses import run_in_subprocess

FIELDS = ("source", "target", "inputAlignment", "parameters")
KEYS = "http://oaei.ontologymatching.org/"
LONGEST_PARAMETERS = 10**6  # bytes
UNPACKING = 10  # a packed file may grow to so many times the limit on an upload

# A thesaurus's concepts are classes in some tracks and instances in others.
_KEYS_OF_KINDS = {
    Kind.CLASS: ("matchingClasses",),
    Kind.OBJECT_PROPERTY: ("matchingObjectProperties",),
    Kind.DATA_PROPERTY: ("matchingDataProperties",),
    Kind.INDIVIDUAL: ("matchingInstances",),
    Kind.CONCEPT: ("matchingClasses", "matchingInstances"),
}


class NotAllowed(InputError):
    """The operator has not allowed the URL."""


@dataclass(frozen=True)
class Upload:
    name: str
    content: IO[bytes]


@dataclass(frozen=True)
class MeltSettings:
    method: str = "default"
    allowed_urls: tuple[str, ...] = ()  # and all below them
    seconds: float = 3600.0
    upload_bytes: int = 500 * 10**6

    def check(self) -> None:
        from storematch.workflow.recipes.recipe import load_recipe

        if self.method != "default":
            load_recipe(self.method, {})
        for url in self.allowed_urls:
            if _place(url) is None:
                raise InputError(
                    f"--allow-url takes an http, https or file URL, such as file:///data/, not '{url}'."
                )


def match_request(fields: Mapping[str, Upload | str], settings: MeltSettings) -> bytes:
    """Alignment XML. A field that is text is a URL. The store plays no part."""
    if missing := [field for field in FIELDS[:2] if field not in fields]:
        raise InputError(f"The request lacks {' and '.join(missing)}. Send each as a file, or as a URL.")
    for url in fields.values():
        if isinstance(url, str):
            _check_allowed(url, settings)
    with tempfile.TemporaryDirectory(prefix="storematch-") as scratch:
        paths, urls = {}, {}
        for field, given in fields.items():
            name = urlsplit(given).path if isinstance(given, str) else given.name
            paths[field] = Path(scratch, field, _file_name(field, name))
            paths[field].parent.mkdir()  # alone in a folder, so that an import finds nothing beside it
            if isinstance(given, str):
                urls[field] = given
            else:
                with paths[field].open("wb") as file:
                    shutil.copyfileobj(given.content, file)
        try:
            return run_in_subprocess(
                "The match", partial(_match, scratch, paths, urls, settings), settings.seconds
            )
        except StorematchError as error:
            raise type(error)(str(error).replace(scratch + os.sep, "")) from None


def _match(scratch: str, paths: dict[str, Path], urls: dict[str, str], settings: MeltSettings) -> bytes:
    from storematch.workflow.match.matching import match
    from storematch.workflow.match.options import MatchOptions

    tempfile.tempdir = scratch  # so that a stopped match leaves nothing behind
    for field, url in urls.items():
        _save(url, paths[field], settings)
    given = paths.get("inputAlignment")
    options = MatchOptions(
        settings.method,
        view=EntityFilter(_kinds(paths.get("parameters"))),
        reading=ReadOptions(Limits(unpacked_bytes=UNPACKING * settings.upload_bytes)),
        given=given if given and given.stat().st_size else None,
    )
    return alignment_bytes(match(None, paths["source"], paths["target"], None, options), "alignment")


def _file_name(field: str, name: str) -> str:
    """Only the extensions are the client's, as they hint at the syntax."""
    extensions = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}\Z", name[-20:])
    return field + (extensions[0] if extensions else "")


def _kinds(path: Path | None) -> frozenset[Kind]:
    stated = _parameters(path) if path else {}
    unwanted = {str(key).removeprefix(KEYS) for key, value in stated.items() if value in (False, "false")}
    kinds = frozenset(kind for kind, keys in _KEYS_OF_KINDS.items() if not unwanted.issuperset(keys))
    if not kinds:
        raise InputError("The parameters turn off every kind of entity.")
    return kinds


def _parameters(path: Path) -> dict[object, object]:
    import yaml

    if path.stat().st_size > LONGEST_PARAMETERS:
        raise InputError(f"The parameters have more than {LONGEST_PARAMETERS:,} bytes.")
    content = path.read_bytes()
    try:
        try:
            stated = load_json("The parameters", content)
        except ValueError:
            check_yaml("The parameters", content)
            stated = yaml.safe_load(content)
    except (yaml.YAMLError, RecursionError, ValueError):
        raise InputError("The parameters are neither JSON nor YAML.") from None
    if not isinstance(stated, dict | None):
        raise InputError("The parameters must map keys to values, in JSON or YAML.")
    return stated or {}


def _place(url: str) -> tuple[str, ...] | None:
    """The scheme, the host and the steps of the path. None for what we never open."""
    try:
        parts = urlsplit(url)
        if parts.scheme == "file" and parts.netloc in ("", "localhost") and parts.path.startswith("/"):
            return "file", *Path(os.path.realpath(url2pathname(parts.path))).parts
    except ValueError:
        return None
    steps = [step for step in re.split(r"[/\\]", unquote(parts.path)) if step]
    if parts.scheme not in ("http", "https") or not parts.netloc or any(s.startswith("..") for s in steps):
        return None
    return parts.scheme, parts.netloc.lower(), *steps


def _check_allowed(url: str, settings: MeltSettings) -> None:
    place = _place(url)
    if not (
        place and any(start and place[: len(start)] == start for start in map(_place, settings.allowed_urls))
    ):
        raise NotAllowed(
            f"This server does not open '{url[:200]}'. Upload the file, or serve with --allow-url."
        )


def _save(url: str, path: Path, settings: MeltSettings) -> None:
    with path.open("wb") as file:
        for chunk in _read(url) if urlsplit(url).scheme == "file" else _downloaded(url, settings):
            file.write(chunk)
            if file.tell() > settings.upload_bytes:
                raise InputError(f"{url} has more than {settings.upload_bytes:,} bytes. See --max-upload.")


def _read(url: str) -> Iterator[bytes]:
    try:
        with open(url2pathname(urlsplit(url).path), "rb") as file:
            yield from iter(partial(file.read, 2**20), b"")
    except OSError as error:
        raise InputError(f"Cannot read {url}: {error.strerror}.") from None


def _downloaded(url: str, settings: MeltSettings) -> Iterator[bytes]:
    accept, check = "application/rdf+xml, text/turtle, */*;q=0.1", partial(_check_allowed, settings=settings)
    check(url)
    try:
        with download(url, accept, check_redirect=check) as (_, chunks):
            yield from chunks
    except DownloadFailed as error:
        raise InputError(f"{url}: {error}.") from None
