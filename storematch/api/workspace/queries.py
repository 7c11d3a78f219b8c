"""Queries, and data in the other ontology's terms."""

from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from storematch.api.options import (
    Assignments,
    DataKeywords,
    Texts,
    alignment_names,
    assignments,
    check_keywords,
    read_options,
    several,
)
from storematch.api.workspace.base import StoreHolder
from storematch.model import InputError
from storematch.runtime.progress import stage

if TYPE_CHECKING:
    from storematch.api.types import Answer, Translation
    from storematch.store.protocol import Results


class QueryKeywords(TypedDict, total=False):
    graphs: Texts | None  # only these names or graph IRIs
    through: Texts | None  # the alignments to rewrite the query by
    through_all: bool  # or all of the store's
    written_in: str | None  # the query's side of that alignment, or its ontology
    accepted: bool  # only that alignment's accepted pairs
    allow_service: bool


class QueryMethods(StoreHolder):
    def query(
        self, query: str | Path, parameters: Assignments | None = None, **options: Unpack[QueryKeywords]
    ) -> "Results":
        """Run SPARQL text, a file or a saved query. Returns pyoxigraph's solutions, triples or boolean.

        With `through`, it answers over data in the other terms of that alignment, or of any that a chain of
        several leads to.
        """
        return self.answer(query, parameters, **options).results

    def answer(
        self, query: str | Path, parameters: Assignments | None = None, **options: Unpack[QueryKeywords]
    ) -> "Answer":
        """As `query`, but the answer can give itself as a table of text, a data frame, or in a format."""
        from storematch.workflow.query.querying import run_query

        text, dataset = self._prepared(query, parameters, options)
        with stage("querying"):
            return run_query(self._store, text, dataset, allow_service=bool(options.get("allow_service")))

    def save_answer(
        self,
        query: str | Path,
        output: str | Path,
        parameters: Assignments | None = None,
        *,
        format: str | None = None,
        **options: Unpack[QueryKeywords],
    ) -> None:
        """As `query`, but the answer goes to a file, whose extension decides the format."""
        from storematch.workflow.alignments.output import warn_if_overwritten
        from storematch.workflow.query.querying import choose_format

        format = choose_format(format, Path(output))
        warn_if_overwritten(output, query)
        answer = self.answer(query, parameters, **options)
        answer.save(output, format or ("turtle" if answer.form == "triples" else "tsv"))

    def show_query(
        self, query: str | Path, parameters: Assignments | None = None, **options: Unpack[QueryKeywords]
    ) -> str:
        """The text that `query` would run, with its parameters bound and any rewriting done."""
        from storematch.workflow.query.querying import checked_query

        return checked_query(self._store, self._prepared(query, parameters, options)[0], allow_service=True)

    def _prepared(
        self, query: str | Path, parameters: Assignments | None, options: QueryKeywords
    ) -> tuple[str, list[str] | None]:
        from storematch.workflow.query.querying import graphs_named, read_query
        from storematch.workflow.query.saved_queries import bind_saved, bind_values, saved_queries

        check_keywords(options, QueryKeywords)
        names, every = several(options.get("through")), bool(options.get("through_all"))
        through, written_in = bool(names) or every, options.get("written_in")
        if written_in and not through:
            raise InputError("--written-in names a side of an alignment. Give --through too.")
        if (accepted := bool(options.get("accepted"))) and not through:
            raise InputError("--accepted chooses among an alignment's pairs. Give --through too.")
        values = {key: str(value) for key, value in assignments("--param", parameters).items()}
        if isinstance(query, str) and query in saved_queries():
            text = bind_saved(self._store, query, values)
        else:
            text = bind_values(read_query(str(query)), values)
        dataset = graphs_named(self._store, several(options.get("graphs")))
        if through:
            from storematch.workflow.query.rewriting.through import rewrite_query

            text = rewrite_query(
                self._store,
                alignment_names(names, every, "--through-all"),
                text,
                dataset,
                written_in,
                accepted,
            )
        return text, dataset

    def translate(
        self,
        name: Texts,
        data: str | Path,
        output: str | Path | None = None,
        *,
        into: str | None = None,
        save_as: str | None = None,
        report: str | Path | None = None,
        **options: Unpack[DataKeywords],
    ) -> "Translation":
        """Rewrite data, a file or a graph, into the other ontology's terms, by the alignment of that name.

        With several names, `into` is the ontology that chains of them lead to. The name may also be a graph
        that `clusters` wrote.
        `save_as` loads the result into the store. `report` is a CSV file for the terms with no partner.
        """
        from storematch.workflow.alignments.output import warn_if_overwritten
        from storematch.workflow.query.translating import translate

        reading = read_options(options, DataKeywords)
        warn_if_overwritten(output, data)
        warn_if_overwritten(report, data)
        return translate(
            self._store, several(name), data, into, reading, output=output, save_as=save_as, report=report
        )
