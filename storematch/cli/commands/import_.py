import os
from typing import Annotated

from typer import Argument, Option

from storematch.cli import exchange_options as x
from storematch.cli import options as o
from storematch.cli.terminal import say
from storematch.model.reading import Limits, ReadOptions
from storematch.model.vocabulary import alignment_graph


def command(
    file: Annotated[str, Argument(help=x.IN)],
    store: o.StoreOption,
    name: Annotated[str, Option(help="Its name in the store. It replaces an alignment of that name.")],
    source: Annotated[str, Option(help="The source ontology: a name in the store, a graph IRI or a file.")],
    target: Annotated[str, Option(help="The target ontology.")],
    encoding: o.Encoding = None,
    limits: o.LimitChanges = None,
) -> None:
    """Put an alignment file into the store, as records and bridge axioms."""
    from storematch.workflow.alignments.exchange import import_alignment
    from storematch.workflow.ontologies.stores import opened

    reading = ReadOptions(Limits.parse(limits), encoding=encoding)
    with opened(store, create=os.path.isfile(source) and os.path.isfile(target)) as kb:
        alignment = import_alignment(kb, file, name, source, target, reading)
    say(f"{x.counted(alignment)}, written to <{alignment_graph(name)}>.")
