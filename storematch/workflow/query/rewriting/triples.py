"""Rewriting one triple pattern, so that it matches the data as it would match the data's translation."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import pairwise, product

from rdflib import RDF, Literal, URIRef, Variable
from rdflib.paths import AlternativePath, InvPath, MulPath, NegatedPath, Path, SequencePath
from rdflib.plugins.sparql.algebra import BGP, Extend, Filter, Graph, Join, LeftJoin, Union

from storematch.formats.sparql.algebra import Node, node, values
from storematch.workflow.query.term_map import Renaming, TermMap


@dataclass(frozen=True)
class Context:
    graph: Node = None  # the term of the enclosing GRAPH
    plain: set[Variable] = field(default_factory=set)  # already bound, to terms that the alignment lacks
    in_exists: bool = False  # so variables may have values from outside

    def branch(self) -> "Context":
        """For a pattern that need not match, so that what it finds out holds only within it."""
        return replace(self, plain=set(self.plain))


@dataclass(frozen=True)
class TripleRewriter:
    term_map: TermMap
    fresh: Callable[[str], Variable]
    bindings: Callable[[Node, Variable], set[str]]  # the IRIs that a pattern gives a variable in the data

    def rewrite(self, subject: Node, verb: Node, value: Node, context: Context) -> Node:
        """Paths are taken apart as SPARQL defines them, down to triples and closures."""
        if isinstance(verb, InvPath):
            return self.rewrite(value, verb.arg, subject, context)
        if isinstance(verb, SequencePath):
            stops = pairwise([subject, *(self.fresh("step") for _ in verb.args[1:]), value])
            steps = zip(stops, verb.args, strict=True)
            return reduce(Join, [self.rewrite(start, step, end, context) for (start, end), step in steps])
        if isinstance(verb, AlternativePath):
            # The embedded store counts two ways between the same ends once.
            ways = [self.rewrite(subject, way, value, context.branch()) for way in verb.args]
            return self.distinct(reduce(Union, ways), [subject, value, context.graph])
        if isinstance(verb, NegatedPath):
            other = self.fresh("predicate")
            return Filter(_not_in(other, verb.args), self.rewrite(subject, other, value, context))
        terms = [subject, verb, value]
        for place in (2, 1):
            if isinstance(terms[place], Variable) and terms[place] in terms[:place]:
                repeated, terms[place] = terms[place], self.fresh(terms[place])
                same = node("Builtin_sameTerm", arg1=repeated, arg2=terms[place])
                return Filter(same, self.rewrite(terms[0], terms[1], terms[2], context))
        if isinstance(verb, Variable) and self.term_map.types != self.term_map.nodes:
            typing = Extend(self._renamed(subject, RDF.type, value, context.branch()), RDF.type, verb)
            others = self._renamed(subject, verb, value, context.branch())
            return Union(typing, Filter(_not_in(verb, [RDF.type]), others))
        return self._renamed(subject, verb, value, context)

    def _renamed(self, subject: Node, verb: Node, value: Node, context: Context) -> Node:
        terms = [subject, verb, value]
        renamings = [self.term_map.nodes, self.term_map.predicates, self.term_map.of_objects(str(verb))]
        spellings = [self._spellings(term, renaming) for term, renaming in zip(terms, renamings, strict=True)]
        found = self._matching(spellings)
        if context.graph is not None:
            found = Graph(context.graph, found)
        tables = {
            place: table
            for place, term in enumerate(terms)
            if isinstance(term, Variable) and (table := self._table(term, renamings[place], found, context))
        }
        if not tables and all(len(choices) == 1 for choices in spellings):
            return self._matching(spellings)
        for place in tables:
            spellings[place] = [self.fresh(terms[place])]
        pattern = self._matching(spellings)
        if isinstance(context.graph, Variable):  # a subquery would hide which graph matched
            pattern = Graph(context.graph, pattern)
        for place, table in tables.items():
            pattern = self._translating(pattern, spellings[place][0], terms[place], table)
        return self.distinct(pattern, [*terms, context.graph])

    def _spellings(self, term: Node, renaming: Renaming) -> list[Node]:
        if isinstance(term, URIRef):
            return [URIRef(spelling) for spelling in renaming.spellings(str(term))]
        return [self._closure(term) if isinstance(term, Path) else term]

    def _closure(self, path: Node) -> Node:
        """Within *, + or ?, an answer counts once, so each predicate simply becomes its spellings."""
        predicates = self.term_map.predicates
        if isinstance(path, URIRef):
            spellings = self._spellings(path, predicates)
            return AlternativePath(*spellings) if spellings[1:] else path
        if isinstance(path, MulPath):
            return MulPath(self._closure(path.path), path.mod)
        if isinstance(path, InvPath):
            return InvPath(self._closure(path.arg))
        if isinstance(path, NegatedPath):
            barred = set(map(str, path.args))
            spelled = {old for new in barred for old in predicates.spellings(new)}
            wholly = [old for old in sorted(spelled) if barred.issuperset(predicates.images.get(old, [old]))]
            return NegatedPath(AlternativePath(*map(URIRef, wholly or sorted(barred))))
        return type(path)(*map(self._closure, path.args))

    def _matching(self, spellings: list[list[Node]]) -> Node:
        """The triple in any of its spellings."""
        if isinstance(spellings[1][0], Path):  # some servers walk a path only from a constant
            return reduce(Union, [BGP([(s, p, o)]) for s, p, o in product(*spellings)])
        terms = [choices[0] if len(choices) == 1 else self.fresh("term") for choices in spellings]
        tables = [
            values([term], [[choice] for choice in choices])
            for term, choices in zip(terms, spellings, strict=True)
            if choices[1:]
        ]
        return reduce(Join, [*tables, BGP([(terms[0], terms[1], terms[2])])])

    def _table(
        self, variable: Variable, renaming: Renaming, found: Node, context: Context
    ) -> list[list[Node]]:
        """The renamings that the variable needs in this data. The whole term map would swamp the query."""
        if variable in context.plain or not renaming.images:
            return []
        bound = self.bindings(found, variable)
        if bound.isdisjoint(self.term_map.old_terms) and bound.isdisjoint(self.term_map.new_terms):
            context.plain.add(variable)
        renamed = sorted(old for old in bound & renaming.images.keys() if renaming.images[old] != [old])
        return [[URIRef(old), URIRef(new)] for old in renamed for new in renaming.images[old]]

    def _translating(self, pattern: Node, old: Variable, variable: Variable, table: list[list[Node]]) -> Node:
        new = self.fresh(variable)
        looked_up = LeftJoin(pattern, values([old, new], table), None)
        return Extend(looked_up, node("Builtin_COALESCE", arg=[new, old]), variable)

    def distinct(self, pattern: Node, terms: list[Node], flag: Variable | None = None) -> Node:
        """Several triples of the data may become one, which must match once. `flag` is bound in every row."""
        projection = [node("vars", var=term) for term in dict.fromkeys(terms) if isinstance(term, Variable)]
        if flag or not projection:
            projection.append(node("vars", expr=Literal(True), evar=flag or self.fresh("found")))
        return node("SubSelect", modifier="DISTINCT", projection=projection, where=pattern)


def _not_in(variable: Variable, terms: list[Node]) -> Node:
    return node("RelationalExpression", expr=variable, op="NOT IN", other=list(terms))
