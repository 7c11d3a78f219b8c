from storematch.api.workspace.search import TOP
from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.hits import Top, print_hits
from storematch.cli.invocation import workspace


def command(
    name: o.AlignmentName,
    term: v.SourceTerm,
    store: o.StoreOption,
    top: Top = TOP,
    side: v.Side = None,
    as_json: o.Json = False,
) -> None:
    """List the terms of the other ontology that may be a term's partner."""
    with workspace(store) as kb:
        hits = kb.candidates(name, term, top=top, side=side)
    print_hits(hits, as_json, "No term of its kind in the other ontology has a name like this term's.")
