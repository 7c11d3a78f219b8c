"""The whole answer to a SELECT, from a server that may stop at a number of rows and say nothing."""

from collections.abc import Callable
from dataclasses import replace

from storematch.model import ServiceError
from storematch.model.vocabulary import XSD
from storematch.store.queries import query_text
from storematch.store.remote.answers import BLANK, Answer, Row
from storematch.store.remote.outline import Outline
from storematch.store.remote.servers import Server

_ROUNDED = (XSD + "double", XSD + "float")


class Reader:
    def __init__(self, ask: Callable[[str], Answer], server: Server, url: str, always_count: bool) -> None:
        self._ask, self._server, self._url = ask, server, url
        self._trusts = server.tells_of_cuts and not always_count

    def whole(self, query: Outline, first: Answer) -> Answer:
        """`first` is the server's answer to the query as it stands."""
        is_cut, total = self._is_cut(query, first)
        answer = self._paged(query, first, total) if is_cut else first
        if self._server.rounds_doubles and (rounded := _columns_with(answer, _ROUNDED)):
            return self._with_all_digits(query, answer.variables, rounded, len(first.rows), total)
        if is_cut:
            self._check_pages(query, answer, total)
        return answer

    def _is_cut(self, query: Outline, first: Answer) -> tuple[bool, int]:
        found = len(first.rows)
        if first.boolean is not None or (
            self._trusts and not first.capped and not _looks_like_a_limit(found)
        ):
            return False, found
        total = self._count(query.inside(query_text("store/count-rows")))
        return total > found, max(total, found)

    def _count(self, query: Outline) -> int:
        counts = [term[0] for row in self._ask(query.text).rows for term in row if term]
        if len(counts) != 1 or not counts[0].isdecimal():
            raise ServiceError(
                f"The endpoint {self._url} cannot count rows, so its answers cannot be checked."
            )
        return int(counts[0])

    def _paged(self, query: Outline, first: Answer, total: int) -> Answer:
        columns, size = _columns(first.variables), len(first.rows)
        pages = query if query.ordered else query.inside(query_text("store/rows-in-order"), columns=columns)
        if query.ordered or self._server.pages_in_subquery or first.capped:
            pages = pages.inside(query_text("store/rows"), columns=columns)
        rows: list[Row] = []
        while len(rows) < total:
            page = self._ask(f"{pages.text}\nLIMIT {size} OFFSET {len(rows)}")
            if not page.rows:
                break
            if not self._server.stable_labels and BLANK in page.sorts():
                raise ServiceError(
                    f"The endpoint {self._url} stops at {size:,} of {total:,} rows, and the answer has blank "
                    "nodes, whose labels it need not keep from one page to the next. Raise its row limit."
                )
            rows += page.rows
        return Answer(first.variables, rows)

    def _check_pages(self, query: Outline, answer: Answer, total: int) -> None:
        """Pages in an order that shifted would repeat some rows and miss others."""
        distinct = query.inside(query_text("store/count-distinct-rows"), columns=_columns(answer.variables))
        different = len(set(answer.rows))
        if len(answer.rows) != total or (different < total and different < self._count(distinct)):
            raise ServiceError(
                f"The endpoint {self._url} cut an answer of {total:,} rows, and its pages do not add up to "
                "it. Try again while nobody is writing to it, or raise its row limit."
            )

    def _with_all_digits(
        self, query: Outline, variables: list[str], rounded: list[int], size: int, total: int
    ) -> Answer:
        """Virtuoso writes six digits of a double, but all of them in its STR."""
        texts = " ".join(f"(STR(?{variables[place]}) AS ?storematch_{place})" for place in rounded)
        wider = query.inside(query_text("store/rows"), columns=f"{_columns(variables)} {texts}")
        wider = replace(wider, keeps_order=query.ordered)
        answer = self._ask(wider.text)
        if total > size:
            answer = self._paged(wider, answer, total)
        if total > size or len(answer.rows) != total:
            self._check_pages(wider, answer, total)
        rows = []
        for row in answer.rows:
            terms = list(row[: len(variables)])
            for place, text in zip(rounded, row[len(variables) :], strict=True):
                if (term := terms[place]) and term[1] in _ROUNDED and text:
                    terms[place] = (text[0], term[1])
            rows.append(tuple(terms))
        return Answer(variables, rows)


def _looks_like_a_limit(size: int) -> bool:
    """People set limits to round numbers. This catches one whose header a gateway has dropped."""
    return size >= 10 and (size % 10 == 0 or size.bit_count() == 1)


def _columns(variables: list[str]) -> str:
    return " ".join(f"?{variable}" for variable in variables)


def _columns_with(answer: Answer, sorts: tuple[str, ...]) -> list[int]:
    return sorted({place for row in answer.rows for place, t in enumerate(row) if t and t[1] in sorts})
