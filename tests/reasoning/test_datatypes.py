"""Data ranges whose emptiness is known from the specification. Each table shares one run of HermiT."""

import random
import re

import pytest

from storematch.model.vocabulary import OWL, RDF, XSD
from storematch.owl.datatypes import value_of
from storematch.owl.terms import Term, term
from storematch.reasoning.conflicts.unsatisfiability import Reach, UnsatisfiabilitySearch
from storematch.reasoning.hermit.data import datatype_gaps
from storematch.reasoning.hermit.patterns import translated
from storematch.reasoning.hermit.process import classify
from storematch.reasoning.rules.compiling import compiled
from storematch.reasoning.tableau.prover import Effort, Prover

D = Term("data", (), "d")
_NAMESPACES = {"real": OWL, "rational": OWL, "PlainLiteral": RDF, "XMLLiteral": RDF}


def kind(name):
    return Term("datatype", (), _NAMESPACES.get(name, XSD) + name)


def value(text, name="string"):
    return Term("literal", (Term("language", (), name[1:]) if name[0] == "@" else kind(name),), text)


def where(name, **facets):
    def facet(key, given):
        datatype = "integer" if isinstance(given, int) else "string" if key == "pattern" else name
        return Term("facet", (value(str(given), datatype),), XSD + key)

    return term("restricted", kind(name), *(facet(*stated) for stated in facets.items()))


def both(*ranges):
    return term("and", *ranges)


def but(first, second):
    return both(first, term("not", second))


def membership(literal, data_range, inside):
    return [(both(literal, data_range), inside), (but(literal, data_range), not inside)]


def axioms_for(cases):
    return [
        term("subclass", Term("class", (), str(number)), term("some", D, data_range))
        for number, (data_range, _) in enumerate(cases)
    ]


def empty_of(cases):
    return {number for number, (_, inhabited) in enumerate(cases) if not inhabited}


def empty_for_hermit(*tables):
    answers = classify([axioms_for(cases) for cases in tables])
    assert all(answer.consistent for answer in answers)
    return [{int(entity.name) for entity in answer.unsatisfiable} for answer in answers]


def empty_for_the_fast_pass(cases):
    prover = Prover(compiled(axioms_for(cases), [-1] * len(cases)), Effort())
    search = UnsatisfiabilitySearch(prover, prover.order, Reach.ALL, (), None)
    return {int(conflict.subject.name) for conflict in search(set())}


TOKEN = "PlainLiteral string normalizedString token"
SAMPLES = {  # each with all the datatypes that hold it, of those named here
    value("1/3", "rational"): "real rational",
    value("1.5", "decimal"): "real rational decimal",
    value("200", "int"): "real rational decimal integer unsignedByte",
    value("-1.0", "decimal"): "real rational decimal integer byte negativeInteger",
    value("1.5", "float"): "float",
    value("NaN", "double"): "double",
    value("+INF", "double"): "double",
    value("1", "boolean"): "boolean",
    value("en"): f"{TOKEN} NMTOKEN Name NCName language",
    value("a:b"): f"{TOKEN} NMTOKEN Name",
    value("12"): f"{TOKEN} NMTOKEN",
    value("a  b"): "PlainLiteral string normalizedString",
    value("a\tb"): "PlainLiteral string",
    value("a", "@en"): "PlainLiteral",
    value("http://a/é", "anyURI"): "anyURI",
    value("0F", "hexBinary"): "hexBinary",
    value("2020-01-01T00:00:00.500000", "dateTime"): "dateTime",
    value("2020-01-01T00:00:00Z", "dateTime"): "dateTime dateTimeStamp",
    value("<a></a>", "XMLLiteral"): "XMLLiteral",
}
NAMES = sorted({name for names in SAMPLES.values() for name in names.split()} | {"base64Binary"})
PATTERNS = [
    r"\d+",
    "a@b",
    "a&b",
    "#a",
    "~a",
    "<a>",
    '"a"',
    r"a\.b",
    "a.b",
    "[a-z_-]+",
    "[^a]{1,2}",
    "(a|b)c?",
]
TEXTS = ["12", "d", "a@b", "a&b", "#a", "~a", "<a>", '"a"', "a.b", "a\nb", "a-", "bc"]


def test_hermit_knows_the_members_of_every_datatype():
    cases = [
        case
        for literal, names in SAMPLES.items()
        for name in NAMES
        for case in membership(literal, kind(name), name in names.split())
    ]
    assert empty_for_hermit(cases) == [empty_of(cases)] and not datatype_gaps(axioms_for(cases))
    assert empty_for_the_fast_pass(cases) <= empty_of(cases)


def test_hermit_is_right_about_differences_facets_and_patterns():
    halves = term("or", where("double", minInclusive="1"), where("double", maxInclusive="1"))
    cases = [
        (but(kind("double"), halves), True),  # NaN
        (but(kind("token"), kind("normalizedString")), False),
        (but(kind("language"), kind("NCName")), False),
        (but(kind("PlainLiteral"), kind("token")), True),
        (but(but(kind("string"), where("string", length=2)), kind("token")), True),
        *membership(value("http://A/", "anyURI"), value("http://a/", "anyURI"), False),
        *membership(value("a@EN", "PlainLiteral"), value("a", "@en"), True),
        *membership(value("abc"), where("string", maxLength=2), False),
        *membership(value("-2", "float"), where("float", minExclusive="-2"), False),
    ]
    for pattern in PATTERNS:
        for text in TEXTS:
            inside = bool(re.fullmatch(pattern, text))
            cases.append((both(value(text), where("string", pattern=pattern)), inside))
    assert empty_for_hermit(cases) == [empty_of(cases)] and not datatype_gaps(axioms_for(cases))
    assert empty_for_the_fast_pass(cases) <= empty_of(cases)


def test_random_data_ranges_hold_what_their_parts_say():
    generator = random.Random(1)

    def expression(depth):
        if not depth:
            name = generator.choice(NAMES)
            return kind(name), {literal for literal, names in SAMPLES.items() if name in names.split()}
        (first, ours), (second, theirs) = expression(depth - 1), expression(generator.randrange(depth))
        options = [(but(first, second), ours - theirs), (term("not", first), set(SAMPLES) - ours)]
        return generator.choice(options + [(term("or", first, second), ours | theirs)] * (first != second))

    cases = []
    for _ in range(100):
        (data_range, members), literal = expression(2), generator.choice(list(SAMPLES))
        cases += membership(literal, data_range, literal in members)
    assert empty_for_hermit(cases) == [empty_of(cases)]
    assert len(empty_of(cases)) / 2 < len(found := empty_for_the_fast_pass(cases)) and found <= empty_of(
        cases
    )


UNRELIABLE = [
    membership(value("Dw==", "base64Binary"), kind("base64Binary"), True),
    membership(value("Dw==", "base64Binary"), value("0F", "hexBinary"), False),
    membership(value("-0", "double"), value("0", "double"), False),
    membership(value("INF", "float"), where("float", minExclusive="INF"), False),
    membership(value("1", "double"), where("double", minInclusive="NaN"), False),
    membership(value("1", "double"), where("double", minInclusive=0), True),
    membership(value("2020-01-01T24:00:00", "dateTime"), value("2020-01-02T00:00:00", "dateTime"), True),
    membership(value("2020-01-01T00:00:00.1234", "dateTime"), kind("dateTime"), True),
    membership(value("😀"), where("string", length=1), True),
    membership(value("a\x01"), kind("string"), True),
    membership(value("a", "@x-own"), kind("PlainLiteral"), True),
    membership(value("A"), where("string", pattern=r"\p{Lu}"), True),
    membership(value("ab", "anyURI"), where("anyURI", length=2), True),
]


def test_what_hermit_misreads_makes_no_fault_and_is_a_named_gap():
    for cases, found in zip(UNRELIABLE, empty_for_hermit(*UNRELIABLE), strict=True):
        assert found | empty_for_the_fast_pass(cases) <= empty_of(cases), cases
        assert datatype_gaps(axioms_for(cases)), cases


def test_nothing_is_assumed_of_a_value_outside_owl():
    cases = [(both(value("P1D", "duration"), value("PT24H", "duration")), True)]
    assert empty_for_hermit(cases) == [set()]


def test_a_denied_value_is_denied_in_every_spelling():
    one = Term("individual", (), "i")
    stated, denied = term("fact", one, D, value("1", "int")), term("no-fact", one, D, value("1.0", "decimal"))
    assert not classify([[stated, denied]])[0].consistent


@pytest.mark.parametrize("pattern", ["a|", "(", "a**", "*", "[b-a]", "a{2,1}", "[a-z-[b]]", r"\w", "", "a{"])
def test_a_pattern_that_hermit_might_misread_is_not_translated(pattern):
    assert translated(pattern) is None


@pytest.mark.parametrize(
    "literal",
    [
        *(("2021-02-29T00:00:00", "dateTime"), ("2020-01-01T00:00:00", "dateTimeStamp"), ("1.0", "int")),
        *(("1/2", "decimal"), ("1.5", "rational"), ("1", "real"), ("xy", "hexBinary"), ("D", "base64Binary")),
        *(("<a", "XMLLiteral"), ("a  b", "token"), ("a:b", "NCName"), ("a", "PlainLiteral"), ("300", "byte")),
    ],
    ids=str,
)
def test_an_ill_typed_literal_is_noticed(literal):
    with pytest.raises(ValueError, match=re.escape(literal[0])):
        value_of(value(*literal))
