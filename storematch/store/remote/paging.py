"""The whole answer to a SELECT, from a server that may stop at a number of rows and say nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from storematch.model import ServiceError
from storematch.model.vocabulary import XSD
from storematch.store.queries import query_text
from storematch.store.remote.answers import BLANK, Answer, Row, Term
from storematch.store.remote.outline import Outline
from storematch.store.remote.servers import Server

_ROUNDED = (XSD + "double", XSD + "float")


@dataclass(frozen=True)
class Reader:
    ask: Callable[[str], Answer]
    count: Callable[[str], int]
    server: Server
    url: str
    always_count: bool = False

    def whole(self, query: Outline, first: Answer) -> Answer:
        """`first` is the server's answer to the query as it stands."""
        total, width = self._total(query, first), len(first.variables)
        is_cut = total > len(first.rows)
        if not is_cut and not self._rounded(first):
            return first
        # Virtuoso writes six digits of a double, but all of them in its STR. Later pages may have more.
        rounded = self._rounded(first)
        while True:
            asked, variables = _with_texts(query, first.variables, rounded)
            answer = self._paged(asked, variables, first, total) if is_cut else self.ask(asked.text)
            if self._rounded(answer) <= rounded:
                break
            rounded |= self._rounded(answer)
        if is_cut or len(answer.rows) != total:
            self._check_pages(asked, answer, total)
        if not rounded:
            return answer
        return Answer(first.variables, [_exact(row, width, sorted(rounded)) for row in answer.rows])

    def _total(self, query: Outline, first: Answer) -> int:
        found = len(first.rows)
        is_trusted = self.server.tells_of_cuts and not self.always_count
        if first.boolean is not None or (is_trusted and not first.capped and not _looks_like_a_limit(found)):
            return found
        return max(found, self.count(query.inside(query_text("store/count-rows")).text))

    def _rounded(self, answer: Answer) -> set[int]:
        rows = answer.rows if self.server.rounds_doubles else ()
        return {place for row in rows for place, term in enumerate(row) if term and term[1] in _ROUNDED}

    def _paged(self, query: Outline, variables: list[str], first: Answer, total: int) -> Answer:
        columns, size = _columns(variables), len(first.rows)
        pages = query if query.ordered else query.inside(query_text("store/rows-in-order"), columns=columns)
        if query.ordered or self.server.pages_in_subquery or first.capped:
            pages = pages.inside(query_text("store/rows"), columns=columns)
        rows: list[Row] = []
        while len(rows) < total:
            page = self.ask(f"{pages.text}\nLIMIT {size} OFFSET {len(rows)}")
            if not page.rows:
                break
            if not self.server.stable_labels and BLANK in page.sorts():
                raise ServiceError(
                    f"The endpoint {self.url} stops at {size:,} of {total:,} rows, and the answer has blank "
                    "nodes, whose labels it need not keep from one page to the next. Raise its row limit."
                )
            rows += page.rows
        return Answer(variables, rows)

    def _check_pages(self, query: Outline, answer: Answer, total: int) -> None:
        """Pages in an order that shifted would repeat some rows and miss others."""
        distinct = query.inside(query_text("store/count-distinct-rows"), columns=_columns(answer.variables))
        different = len(set(answer.rows))
        if len(answer.rows) != total or (different < total and different < self.count(distinct.text)):
            raise ServiceError(
                f"The endpoint {self.url} cut an answer of {total:,} rows, and its pages do not add up to "
                "it. Try again while nobody is writing to it, or raise its row limit."
            )


def _looks_like_a_limit(size: int) -> bool:
    """People set limits to round numbers. This catches one whose header a gateway has dropped."""
    return size >= 10 and (size % 10 == 0 or size.bit_count() == 1)


def _columns(variables: list[str]) -> str:
    return " ".join(f"?{variable}" for variable in variables)


def _with_texts(query: Outline, variables: list[str], places: set[int]) -> tuple[Outline, list[str]]:
    """The query with a further column for the STR of each of these, and its variables."""
    if not places:
        return query, variables
    texts = {f"storematch_{place}": variables[place] for place in sorted(places)}
    added = " ".join(f"(STR(?{variable}) AS ?{name})" for name, variable in texts.items())
    wider = query.inside(query_text("store/rows"), columns=f"{_columns(variables)} {added}")
    return replace(wider, keeps_order=query.ordered), [*variables, *texts]


def _exact(row: Row, width: int, places: list[int]) -> Row:
    terms: list[Term | None] = list(row[:width])
    for place, text in zip(places, row[width:], strict=True):
        if (term := terms[place]) and term[1] in _ROUNDED and text:
            terms[place] = (text[0], term[1])
    return tuple(terms)
