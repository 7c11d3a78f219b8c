"""What `accept`, `reject` and `undo` have in common."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from storematch.api.workspace.review import REVIEWER
from storematch.cli.alignment_reports import pair_json
from storematch.cli.terminal import plain
from storematch.model import Correspondence

if TYPE_CHECKING:
    from storematch.api.types import Decision

SourceTerm = Annotated[str, Argument(help="An IRI, a CURIE, or a label that only one term has.")]
TargetTerm = Annotated[str, Argument(help="Likewise, in the other ontology.")]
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
