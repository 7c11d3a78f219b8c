"""Where the target of an `owl:imports` can be had."""

from pathlib import Path

from storematch.model.reading import ReadOptions


def locate_import(iri: str, beside: Path | None, options: ReadOptions) -> str | Path | None:
    return iri if options.fetch_imports and iri.startswith(("http://", "https://")) else None
