"""Options of the commands that read or write an alignment file."""

from typing import Annotated

from typer import Option

from storematch.model import Alignment

IN = "Alignment XML, SSSOM, bridge axioms, CSV or TSV; the content decides. - is standard input."
OUT = "The extension picks the format: .rdf, .sssom.tsv, .ttl, .owl, .csv and more. - is standard output."

OutputFormat = Annotated[
    str | None,
    Option(
        "--format",
        help="Instead of the extension's: alignment, sssom, sssom-json, sssom-rdf, turtle, owl, ntriples, "
        "csv, tsv, xlsx or foam.",
    ),
]
Annotate = Annotated[bool, Option("--annotate", help="Give bridge axioms their confidences as annotations.")]
OptionalSource = Annotated[str | None, Option(help="The source ontology, for kinds and labels.")]
OptionalTarget = Annotated[str | None, Option(help="The target ontology.")]


def counted(alignment: Alignment) -> str:
    text = f"{len(alignment):,} correspondence{'s' * (len(alignment) != 1)}"
    others = len(alignment.records) - len(alignment)
    return f"{text} ({others:,} more rejected, negated or removed)" if others else text
