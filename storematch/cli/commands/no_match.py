from storematch.cli import options as o
from storematch.cli import verdicts as v
from storematch.cli.invocation import workspace
from storematch.cli.terminal import plain, report


def command(
    name: o.AlignmentName,
    term: v.SourceTerm,
    store: o.StoreOption,
    side: v.Side = None,
    who: v.Who = None,
    comment: v.Comment = None,
    as_json: o.Json = False,
) -> None:
    """Record that the other ontology has no equivalent of a term. No later match proposes one."""
    with workspace(store) as kb:
        decision = kb.no_match(name, term, side=side, who=who, comment=comment)
    found = decision.no_match.term
    rejected = "".join(f" Rejected {v.described(record)}." for record in decision.records)
    report(
        as_json, v.term_json(decision), plain(f"No match exists for {found.name} <{found.iri}>.") + rejected
    )
