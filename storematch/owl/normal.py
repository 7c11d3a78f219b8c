"""Most axioms are shorthand for inclusions between classes or between properties."""

from storematch.owl.terms import THING, Term, anything_for, in_use, inverse, term

Inclusion = tuple[Term, Term]  # the narrower one first


def class_inclusions(axiom: Term) -> list[Inclusion]:
    op, parts = axiom.op, axiom.parts
    first, last = parts[0], parts[-1]
    match op:
        case "subclass" | "type":
            return [(first, last)]
        case "equivalent" | "same":
            return [(first, last), (last, first)]
        case "domain":
            return [(in_use(first), last)]
        case "range" if first.op == "data":
            return [(in_use(first), term("only", first, last))]
        case "range":
            return [(in_use(inverse(first)), last)]
        case "functional" | "inverse-functional":
            role = first if op == "functional" else inverse(first)
            return [(in_use(role), Term("max", (role, anything_for(role)), "1"))]
        case "reflexive":
            return [(THING, term("self", first))]
        case "irreflexive":
            return [(in_use(first), term("not", term("self", first)))]
        case "fact":
            back = [(last, term("some", inverse(parts[1]), first))] if last.op == "individual" else []
            return [(first, term("some", parts[1], last)), *back]
        case "no-fact":
            return [(first, term("only", parts[1], term("not", last)))]
    return []


def role_inclusions(axiom: Term) -> list[Inclusion]:
    first, last = axiom.parts[0], axiom.parts[-1]
    match axiom.op:
        case "subproperty":
            return [(first, last)]
        case "equivalent-properties":
            return [(first, last), (last, first)]
        case "inverses":
            return [(first, inverse(last)), (inverse(last), first)]
        case "symmetric":
            return [(first, inverse(first))]
    return []
