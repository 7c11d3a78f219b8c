"""Just enough of a query's outline to put it inside another. The store judges its syntax."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)
    | \"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
    | "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+'
    | <[^<>"{}|^`\x00-\x20]*+>
    | [?$]\w+ | (?:[\w:%@-]|\\.|\.(?=[\w:%-]))++ | \S""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK")
_NOT_PLAIN = ("*", "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT", "EXISTS")
_CLAUSE_ENDS = {"GRAPH": "}", "VALUES": "}", "FILTER": ")", "BIND": ")"}


@dataclass(frozen=True)
class Outline:
    prologue: str  # PREFIX and BASE
    form: str  # SELECT, CONSTRUCT, DESCRIBE, ASK, or "" for anything else
    dataset: str  # the FROM clauses
    body: str  # from the form's keyword on, without them
    keeps_order: bool = False  # it only picks columns from an ordered subquery

    @cached_property
    def _words(self) -> list[tuple[str, int, re.Match[str]]]:
        return _words(self.body)

    @property
    def ordered(self) -> bool:
        return self.keeps_order or any(word == "ORDER" and depth == 0 for word, depth, _ in self._words)

    @property
    def names_graphs(self) -> bool:
        return any(word == "GRAPH" for word, _, _ in self._words)

    @property
    def groups(self) -> bool:
        return any(word == "GROUP" and depth == 0 for word, depth, _ in self._words)

    @property
    def plain_columns(self) -> list[str]:
        """The variables that a SELECT names. None if it has `*` or an aggregate, or repeats one."""
        head = list(takewhile(lambda found: found[0] not in ("WHERE", "{"), self._words))
        if self.form != "SELECT" or self.groups or any(word in _NOT_PLAIN for word, _, _ in head):
            return []
        names = [
            token[0][1:]
            for (before, _, _), (word, depth, token) in pairwise(head)
            if word[0] in "?$" and (depth == 0 or before == "AS")
        ]
        return names if len(set(names)) == len(names) else []

    @property
    def stays_in_named_graphs(self) -> bool:
        """Whether it is plain to see that every pattern stands inside GRAPH."""
        braces, end = 0, None  # `end` closes the clause that is being passed over
        for word, depth, _ in self._words:
            if end:
                if word == "{" and end[0] == ")":  # EXISTS
                    return False
                end = None if (word, depth) == end else end
            elif word in _CLAUSE_ENDS:
                end = _CLAUSE_ENDS[word], depth
            elif braces and word not in ("{", "}", "UNION", "OPTIONAL", "."):
                return False
            else:
                braces += (word == "{") - (word == "}")
        return self.names_graphs and self.form != "DESCRIBE"

    def construction(self) -> tuple[str, "Outline"]:
        """A CONSTRUCT's template, and the SELECT of the rows that fill it."""
        braces = [token for word, depth, token in self._words if word in "{}" and depth == 0]
        if len(braces) < 2:
            return "", self
        template = self.body[braces[0].start() : braces[1].end()]
        is_short_form = self._words[1][0] == "WHERE"
        pattern = self.body[braces[0].start() if is_short_form else braces[1].end() :]
        variables = {f"?{token[0][1:]}" for word, _, token in _words(template) if word[0] in "?$"}
        select = f"SELECT {' '.join(sorted(variables)) or '*'} {pattern}"
        return template, Outline(self.prologue, "SELECT", self.dataset, select)

    def inside(self, outer: str, **columns: str) -> "Outline":
        """This SELECT as the subquery of a wrapper in `queries/store`, whose ?columns are filled in."""
        outer = outline(outer).body
        for name, text in columns.items():
            outer = outer.replace(f"?{name}", text)
        return Outline(
            self.prologue, "SELECT", self.dataset, outer.replace("SELECT * WHERE { }", f"{self.body}\n")
        )

    @property
    def text(self) -> str:
        if not self.dataset:
            return self.prologue + self.body
        starts = (t.start() for word, depth, t in self._words if word in ("WHERE", "{") and depth == 0)
        place = next(starts, len(self.body))
        return f"{self.prologue}{self.body[:place]}\n{self.dataset}\n{self.body[place:]}"


def outline(query: str) -> Outline:
    words = _words(query)
    form, start = next(((w, t.start()) for w, depth, t in words if w in _FORMS and depth == 0), ("", 0))
    clauses, body, place = [], [], start
    for number, (word, depth, token) in enumerate(words[:-2]):
        if word == "FROM" and depth == 0 and token.start() >= place:
            end = words[number + 1 + (words[number + 1][0] == "NAMED")][2].end()
            clauses.append(query[token.start() : end])
            body.append(query[place : token.start()])
            place = end
    return Outline(query[:start], form, "\n".join(clauses), "".join(body) + query[place:])


def _words(text: str) -> list[tuple[str, int, re.Match[str]]]:
    """Each token in capitals, with the number of brackets around it."""
    words, depth = [], 0
    for token in _TOKEN.finditer(text):
        if token.lastgroup != "comment":
            depth -= token[0] in ("}", ")")
            words.append((token[0].upper(), depth, token))
            depth += token[0] in ("{", "(")
    return words
