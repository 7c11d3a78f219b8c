from pathlib import Path
from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.terminal import print_table, say, timings
from storematch.model.blocks import BlockMatching


def command(
    source: o.Source,
    target: o.Target,
    k: Annotated[int, Option("-k", min=1, help="The number of blocks.")],
    method: Annotated[str, Option(help="bmo, or the baseline pbm.")] = "bmo",
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change one setting of the method.")
    ] = None,
    kinds: o.Kinds = None,
    store: o.OptionalStore = None,
    name: Annotated[str | None, Option(help="Write the blocks to the store under this name.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="A .json file, or - to print it.")] = None,
    dendrogram: Annotated[Path | None, Option(help="Draw the dendrogram: a .svg, .png or .pdf file.")] = None,
    reference: Annotated[Path | None, Option(help="A reference alignment: report correctness.")] = None,
    expected: Annotated[
        Path | None, Option(help="A .json file of expected blocks: report f-measure and entropy.")
    ] = None,
    languages: o.Languages = None,
    name_properties: o.NameProperties = None,
    deprecated: o.Deprecated = False,
    imported: o.Imported = False,
    base: o.Base = None,
    input_format: o.InputFormat = None,
    encoding: o.Encoding = None,
    fetch_imports: o.FetchImports = False,
    fetch_contexts: o.FetchContexts = False,
    limits: o.LimitChanges = None,
    timed: Annotated[bool, Option("--timings", help="Print how long each stage took.")] = False,
) -> None:
    """Divide two ontologies into k blocks, each with the terms of both about one topic."""
    from storematch.workflow.alignments.exchange import as_alignment
    from storematch.workflow.alignments.output import warn_if_overwritten
    from storematch.workflow.blocks import matching as blocks
    from storematch.workflow.blocks import quality as blocks_quality
    from storematch.workflow.blocks.picture import check_plot, plot_dendrogram
    from storematch.workflow.ontologies.stores import opened_if_named

    options = blocks.BlockOptions(
        k,
        method,
        o.assignments("--set", settings),
        o.view_of(kinds, languages, name_properties, deprecated, imported),
        o.read_options(base, input_format, encoding, fetch_imports, fetch_contexts, limits),
    )
    options.matcher()  # every fault that can be found before the work is
    if output:
        blocks.check_blocks_output(output)
    if dendrogram:
        check_plot(dendrogram)
    true_pairs = as_alignment(reference) if reference else None
    true_blocks = blocks.read_blocks_file(expected) if expected else None
    warn_if_overwritten(output, source, target, reference, expected)

    def deliver(matching: BlockMatching) -> list[Path]:
        if dendrogram:
            plot_dendrogram(matching, dendrogram)
        if output:
            blocks.write_blocks(matching, output)
        return [path for path in (output, dendrogram) if path]

    with timings(timed), opened_if_named(store, create=name is not None) as kb:
        matching = blocks.match_blocks(kb, source, target, name, options, deliver)
    if not output:
        rows = ((n, len(b.source), len(b.target), b.label) for n, b in enumerate(matching.blocks, 1))
        print_table(("block", "source", "target", "about"), rows)
    say(_summary(matching, name))
    report = say if output and str(output) in ("-", "/dev/stdout") else print
    if true_pairs is not None:
        report(f"correctness {blocks_quality.correctness(matching, true_pairs):.3f}")
    if true_blocks is not None:
        report(f"f-measure {blocks_quality.f_measure(matching, true_blocks):.3f}")
        report(f"entropy {blocks_quality.entropy(matching, true_blocks):.3f}")


def _summary(matching: BlockMatching, name: str | None) -> str:
    count = len(matching.blocks)
    place = f", written to <urn:storematch:blocks:{name}>" if name is not None else ""
    return (
        f"{count:,} block{'s' * (count != 1)}{place}. The largest has {matching.largest_share:.0%} of the "
        f"entities, and {matching.one_sided:,} have only one ontology."
    )
