"""Reading and writing an alignment file. Each format is imported only when a file needs it."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from pyoxigraph import RdfFormat

from storematch.formats.alignments import losses
from storematch.formats.alignments.xml_writer import write_xml
from storematch.formats.files import FilePath, check_writable, written_whole
from storematch.model import Alignment, InputError
from storematch.model.errors import did_you_mean, warn
from storematch.model.reading import ReadOptions
from storematch.runtime.collector import collector_paused


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    extensions: tuple[str, ...]
    cannot_carry: Callable[[Alignment, bool], list[str]] | None = None
    syntax: RdfFormat | None = None  # of bridge axioms

    @property
    def is_sssom(self) -> bool:
        return self.name.startswith("sssom")

    @property
    def has_metadata(self) -> bool:
        return self.is_sssom or self.name == "alignment"


FORMATS = {
    described.name: described
    for described in (
        Format("alignment", "Alignment XML", (".rdf", ".xml"), losses.of_xml),
        Format("sssom", "SSSOM TSV", (".sssom.tsv",)),
        Format("sssom-json", "SSSOM JSON", (".sssom.json", ".json")),
        Format("sssom-rdf", "SSSOM RDF", (".sssom.ttl",)),
        Format("turtle", "Bridge axioms", (".ttl",), losses.of_axioms, RdfFormat.TURTLE),
        Format("owl", "Bridge axioms", (".owl",), losses.of_axioms, RdfFormat.RDF_XML),
        Format("ntriples", "Bridge axioms", (".nt",), losses.of_axioms, RdfFormat.N_TRIPLES),
        Format("csv", "Plain CSV", (".csv",), losses.of_plain),
        Format("tsv", "Plain TSV", (".tsv",), losses.of_plain),
        Format("xlsx", "An Excel workbook", (".xlsx",), losses.of_workbook),
        Format("foam", "FOAM's format", (".txt",), losses.of_foam),
    )
}
_BY_EXTENSION = {extension: described for described in FORMATS.values() for extension in described.extensions}


def read_alignment(path: FilePath, options: ReadOptions | None = None, *, strict: bool = False) -> Alignment:
    """The content decides the format. `-` is standard input.

    If `strict`, an ontology is `NoAlignment` even if some of its axioms could be read as one.
    """
    from storematch.formats.alignments.reading import read_file

    return read_file(path, options or ReadOptions(), strict)


def output_format(path: FilePath, format: str | None = None) -> Format:
    if format is not None:
        if format not in FORMATS:
            raise InputError(f"There is no alignment format '{format}'.{did_you_mean(format, FORMATS)}")
        return FORMATS[format]
    name = os.fspath(path).lower()
    if extension := max(filter(name.endswith, _BY_EXTENSION), key=len, default=None):
        return _BY_EXTENSION[extension]
    raise InputError(
        f"Cannot tell which format to write from the name {path}. "
        f"End it with one of {', '.join(_BY_EXTENSION)}, or give --format."
    )


def check_output(path: FilePath, format: str | None = None) -> None:
    """Refuse an unknown format or an unwritable place before the work."""
    check_writable(path)
    output_format(path, format)


def write_alignment(
    alignment: Alignment,
    path: FilePath,
    *,
    format: str | None = None,
    annotate: bool = False,
    skos: bool = False,
) -> None:
    """With `annotate`, bridge axioms carry their confidences. With `skos`, they are SKOS mappings."""
    chosen = output_format(path, format)
    if annotate and chosen.syntax is None:
        warn(f"--annotate has no effect on {chosen.title}, only on bridge axioms.")
    content = alignment_bytes(alignment, chosen.name, annotate=annotate, skos=skos)
    with written_whole(path) as file:
        file.write(content)
    if chosen.cannot_carry and (lost := chosen.cannot_carry(alignment, annotate)):
        warn(f"{path}: {chosen.title} cannot carry {'; '.join(lost)}. A .sssom.tsv file keeps them.")


@collector_paused()
def alignment_bytes(
    alignment: Alignment, format: str, *, annotate: bool = False, skos: bool = False
) -> bytes:
    if syntax := output_format("", format).syntax:
        from storematch.formats.alignments.axiom_writer import write_axioms

        return write_axioms(alignment, syntax, annotate=annotate, skos=skos)
    if format == "alignment":
        return write_xml(alignment)
    from storematch.formats.alignments import sssom_json, sssom_rdf, table_writer

    writers: dict[str, Callable[[Alignment], bytes]] = {
        "sssom": table_writer.write_sssom,
        "sssom-json": sssom_json.write_json,
        "sssom-rdf": sssom_rdf.write_rdf,
        "csv": lambda pairs: table_writer.write_plain(pairs, ","),
        "tsv": lambda pairs: table_writer.write_plain(pairs, "\t"),
        "xlsx": table_writer.write_workbook,
        "foam": table_writer.write_foam,
    }
    return writers[format](alignment)
