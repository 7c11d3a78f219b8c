"""What the commands that give and undo verdicts have in common."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from storematch.api.workspace.review import REVIEWER
from storematch.cli.alignment_reports import no_match_json, pair_json
from storematch.cli.terminal import plain, report
from storematch.model import Correspondence

if TYPE_CHECKING:
    from storematch.api.types import BulkDecision, Decision, TermDecision

_FIRST = Argument(help="An IRI, a CURIE, or a label that only one term has.")
_SECOND = Argument(help="Likewise, in the other ontology.")

SourceTerm = Annotated[str, _FIRST]
TargetTerm = Annotated[str, _SECOND]
OptionalSource = Annotated[str | None, _FIRST]
OptionalTarget = Annotated[str | None, _SECOND]
Side = Annotated[str | None, Option(help="source or target, for a term that both ontologies have.")]
Who = Annotated[str | None, Option(envvar=REVIEWER, help="Who decides. [default: your login name]")]
Comment = Annotated[str | None, Option("--comment", "-m", help="Why.")]


def described(record: Correspondence) -> str:
    source, target = (f"{end.name} <{end.iri}>" for end in (record.source, record.target))
    return plain(f"{source} {record.relation.symbol} {target}")


def decision_json(decision: "Decision") -> dict[str, object]:
    return {
        key: record and pair_json(record)
        for key, record in (("before", decision.before), ("after", decision.after))
    }


def term_json(decision: "TermDecision") -> dict[str, object]:
    return {"no_match": no_match_json(decision.no_match), "pairs": list(map(pair_json, decision.records))}


def bulk_json(decision: "BulkDecision") -> dict[str, object]:
    return {
        "step": decision.step,
        "count": len(decision.records),
        "pairs": list(map(pair_json, decision.records)),
    }


def counted(records: tuple[Correspondence, ...]) -> str:
    return f"{len(records):,} pair{'s' * (len(records) != 1)}"


def report_bulk(as_json: bool, decision: "BulkDecision", name: str, done: str) -> None:
    message = f"{done} {counted(decision.records)} in bulk. `storematch undo {name} --bulk` takes it back."
    nothing = "No undecided pair has such a confidence, so nothing changed."
    report(as_json, bulk_json(decision), message if decision.records else nothing)
