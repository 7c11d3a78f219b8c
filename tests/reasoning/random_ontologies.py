"""Small random ontologies that use most of OWL 2, and random alignments between them."""

from storematch.model import Alignment, Correspondence, Entity, Kind, Relation
from storematch.reasoning.conflicts.fast import FastSearch
from storematch.reasoning.merged_ontology import MergedOntology
from tests.support import A, B, ontology_of

NAMES = {
    Kind.CLASS: [f"C{n}" for n in range(7)],
    Kind.OBJECT_PROPERTY: ["p", "q", "r"],
    Kind.DATA_PROPERTY: ["d", "e"],
    Kind.INDIVIDUAL: ["i", "j", "k"],
}
DECLARED = ("Class", "ObjectProperty", "DatatypeProperty", "NamedIndividual")
DATATYPES = (
    "string",
    "integer",
    "int",
    "positiveInteger",
    "negativeInteger",
    "boolean",
    "decimal",
    "dateTime",
)
LITERALS = ('"x"', '"y"', "1", "-2", "true", "1.5")
TRAITS = ("Functional", "InverseFunctional", "Symmetric", "Asymmetric", "Irreflexive")
RELATIONS = (*[Relation.EQUIVALENT] * 6, Relation.NARROWER, Relation.BROADER, Relation.DISJOINT)


class Generator:
    def __init__(self, random, individuals):
        self.random, self.individuals = random, individuals

    def name(self, kind=Kind.CLASS):
        return ":" + self.random.choice(NAMES[kind])

    def two(self, kind=Kind.CLASS):
        return [":" + name for name in self.random.sample(NAMES[kind], 2)]

    def role(self):
        return self.name(Kind.OBJECT_PROPERTY)

    def expression(self, depth=2):
        pick = self.random.choice
        if depth == 0 or self.random.random() < 0.35:
            return self.name()

        def inner():
            return self.expression(depth - 1)

        def on(role, rest):
            return f"[ a owl:Restriction ; owl:onProperty {role} ; owl:{rest} ]"

        def count():
            return f'"{pick((0, 1, 1, 2, 2, 3))}"^^xsd:nonNegativeInteger'

        simple, data = pick((":p", ":q")), self.name(Kind.DATA_PROPERTY)
        forms = [
            lambda: f"[ a owl:Class ; owl:intersectionOf ( {inner()} {inner()} ) ]",
            lambda: f"[ a owl:Class ; owl:unionOf ( {inner()} {inner()} ) ]",
            lambda: f"[ a owl:Class ; owl:unionOf ( {' '.join(self.two())} ) ]",
            lambda: f"[ a owl:Class ; owl:complementOf {inner()} ]",
            lambda: on(self.role(), f"someValuesFrom {inner()}"),
            lambda: on(self.role(), f"someValuesFrom {self.name()}"),
            lambda: on(f"[ owl:inverseOf {self.role()} ]", f"{pick(('some', 'all'))}ValuesFrom {inner()}"),
            lambda: on(self.role(), f"allValuesFrom {inner()}"),
            lambda: on(pick((simple, data)), f"{pick(('minC', 'maxC', 'c'))}ardinality {count()}"),
            lambda: on(
                simple, f"{pick(('min', 'max'))}QualifiedCardinality {count()} ; owl:onClass {self.name()}"
            ),
            lambda: on(data, f"{pick(('some', 'all'))}ValuesFrom xsd:{pick(DATATYPES)}"),
            lambda: on(data, f"hasValue {pick(LITERALS)}"),
        ]
        if self.individuals:
            forms += [
                lambda: on(self.role(), f"hasValue {self.name(Kind.INDIVIDUAL)}"),
                lambda: f"[ a owl:Class ; owl:oneOf ( {' '.join(self.two(Kind.INDIVIDUAL))} ) ]",
            ]
        return pick(forms)()

    def axiom(self):
        pick, roles, data = self.random.choice, self.two(Kind.OBJECT_PROPERTY), self.name(Kind.DATA_PROPERTY)
        forms = [
            *[lambda: "{1} rdfs:subClassOf {0}".format(*sorted(self.two()))] * 2,
            *[lambda: f"{self.name()} rdfs:subClassOf {self.expression()}"] * 4,
            lambda: f"{self.name()} owl:equivalentClass {self.expression()}",
            lambda: "{} owl:disjointWith {}".format(*self.two()),
            lambda: f"[] a owl:AllDisjointClasses ; owl:members ( {' '.join(self.two())} )",
            *[lambda: f"{self.role()} rdfs:{pick(('domain', 'range'))} {self.expression(1)}"] * 2,
            lambda: pick((f"{data} rdfs:range xsd:{pick(DATATYPES)}", f"{data} rdfs:domain {self.name()}")),
            lambda: pick(
                (f"{data} a owl:FunctionalProperty", f"{pick((':p', ':q'))} a owl:{pick(TRAITS)}Property")
            ),
            lambda: pick((":p owl:inverseOf :q", f"{pick((':p', ':q'))} rdfs:subPropertyOf {roles[0]}")),
            lambda: pick(
                (":r a owl:TransitiveProperty", ":p owl:propertyDisjointWith :q", self.axiom_on_names())
            ),
        ]
        if self.individuals:
            first, second = self.two(Kind.INDIVIDUAL)
            forms += [
                lambda: f"{first} a {self.expression(1)}",
                lambda: pick((f"{first} {roles[0]} {second}", f"{first} {data} {pick(LITERALS)}")),
                lambda: f"{first} owl:differentFrom {second}",
            ]
        return pick(forms)()

    def axiom_on_names(self):
        whole, *parts = (":" + name for name in self.random.sample(NAMES[Kind.CLASS], 3))
        return f"{whole} owl:disjointUnionOf ( {' '.join(parts)} )"

    def turtle(self, size):
        declarations = [
            f":{n} a owl:{kind}" for kind, names in zip(DECLARED, NAMES.values(), strict=True) for n in names
        ]
        return " .\n".join([*declarations, *(self.axiom() for _ in range(size)), ""])


def random_case(random, size=10, coherent=False):
    """Two ontologies and an alignment. If `coherent`, the fast reasoner finds no fault in either alone."""
    generator = Generator(random, individuals=random.random() < 0.4)

    def side(namespace):
        while True:
            ontology = ontology_of(generator.turtle(size), namespace)
            if not (coherent and any(FastSearch(MergedOntology([ontology], []), whole=True)(set()))):
                return ontology

    sides = side(A), side(B)
    pairs = [
        Correspondence(
            Entity(A + first, kind),
            Entity(B + second, kind),
            random.choice(RELATIONS),
            round(random.random(), 2),
        )
        for kind, names in NAMES.items()
        for first, second in zip(names, random.sample(names, len(names)), strict=True)
        if random.random() < 0.7
    ]
    return *sides, Alignment(tuple(pairs))
