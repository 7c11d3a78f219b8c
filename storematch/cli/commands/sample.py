from typing import Annotated

from typer import Option

from storematch.cli import options as o
from storematch.cli.alignment_reports import pair_json, print_all_pairs, sample_json
from storematch.cli.invocation import workspace
from storematch.cli.terminal import report


def command(
    name: o.AlignmentName,
    store: o.StoreOption,
    count: Annotated[
        int | None, Option(metavar="N", help="Its size. A larger one adds to the sample. [default: 50]")
    ] = None,
    new: Annotated[bool, Option("--new", help="Draw another sample, from what is unreviewed now.")] = False,
    seed: Annotated[int | None, Option(metavar="N", help="For a draw that can be repeated.")] = None,
    as_json: o.Json = False,
) -> None:
    """Draw unreviewed pairs at random, whose verdicts estimate the precision of the others."""
    with workspace(store) as kb:
        sample = kb.sample(name, count, new=new, seed=seed)
    if sample.waiting and not as_json:
        print_all_pairs(sample.waiting)
    report(as_json, sample_json(sample) | {"pairs": list(map(pair_json, sample.pairs))}, str(sample))
