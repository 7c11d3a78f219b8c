from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Unpack

from typer import Option

from storematch.api.options import FilterKeywords
from storematch.cli import options as o
from storematch.cli.invocation import workspace
from storematch.cli.terminal import (
    alert,
    check_one_output,
    is_standard_output,
    print_json,
    print_table,
    say,
    timings,
)
from storematch.model.blocks import BlockMatching


def command(
    source: o.Source,
    target: o.Target,
    k: Annotated[int, Option("-k", min=1, help="The number of blocks.")],
    method: Annotated[str, Option(help="bmo, or the baseline pbm.")] = "bmo",
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change one setting of the method.")
    ] = None,
    store: o.OptionalStore = None,
    name: Annotated[str | None, Option(help="Write the blocks to the store under this name.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="A .json file, or - to print it.")] = None,
    dendrogram: Annotated[Path | None, Option(help="Draw the dendrogram: a .svg, .png or .pdf file.")] = None,
    reference: Annotated[Path | None, Option(help="A reference alignment: report correctness.")] = None,
    expected: Annotated[
        Path | None, Option(help="A .json file of expected blocks: report f-measure and entropy.")
    ] = None,
    as_json: o.Json = False,
    timed: o.Timed = False,
    **options: Unpack[FilterKeywords],
) -> None:
    """Divide two ontologies into k blocks, each with the terms of both about one topic."""
    check_one_output(as_json, output)
    with timings(timed), workspace(store) as kb:
        matching = kb.blocks(
            source,
            target,
            k,
            name,
            method=method,
            settings=settings,
            output=output,
            dendrogram=dendrogram,
            reference=reference,
            expected=expected,
            **options,
        )
    if as_json:
        print_json({"blocks": [asdict(block) for block in matching.blocks], "quality": matching.quality})
    elif not output:
        rows = ((n, len(b.source), len(b.target), b.label) for n, b in enumerate(matching.blocks, 1))
        print_table(("block", "source", "target", "about"), rows)
    say(_summary(matching, name))
    if not as_json:
        for measure, score in matching.quality.items():
            (alert if is_standard_output(output) else print)(f"{measure} {score:.3f}")


def _summary(matching: BlockMatching, name: str | None) -> str:
    count = len(matching.blocks)
    place = f", written to <urn:storematch:blocks:{name}>" if name is not None else ""
    return (
        f"{count:,} block{'s' * (count != 1)}{place}. The largest has {matching.largest_share:.0%} of the "
        f"entities, and {matching.one_sided:,} have only one ontology."
    )
