import random

from storematch.features.ontology import Ontology
from storematch.model import Alignment
from storematch.workflow.match.aligning import run_match
from storematch.workflow.match.options import MatchOptions
from storematch.workflow.recipes.recipe import load_recipe
from tests.support import A, B, ontology_of


def aligned(source, target, settings=None, **options):
    sides = (s if isinstance(s, Ontology) else ontology_of(s, n) for s, n in ((source, A), (target, B)))
    return run_match(*sides, load_recipe("default", settings), MatchOptions(**options), Alignment()).alignment


def pairs(source, target, settings=None):
    return {(c.source.name, c.target.name) for c in aligned(source, target, settings)}


def classes(*labels, language=""):
    """`a|b` is a label and a synonym; `a < b` has the parent b."""
    ids = {label.split(" < ")[0].split("|")[0]: f":C{n:05}" for n, label in enumerate(labels)}
    text = ""
    for entry in labels:
        own, *parent = entry.split(" < ")
        label, *synonyms = own.split("|")
        text += f'{ids[label]} a owl:Class ; rdfs:label "{label}"{language} .'
        text += "".join(f'{ids[label]} skos:altLabel "{s}" .' for s in synonyms)
        text += "".join(f"{ids[label]} rdfs:subClassOf {ids[p]} ." for p in parent)
    return text


def people(order, name, phone, kind):
    draw = random.Random(1)
    rows = [("".join(draw.choices("abcdefghij", k=9)), draw.randrange(10**8, 10**9)) for _ in range(40)]
    return "".join(
        f':I{n:05} a :{kind} ; :{name} "{rows[k][0]}" ; :{phone} "{rows[k][1]}" .'
        for n, k in enumerate(order)
    )


def random_schema(seed, rename):
    draw = random.Random(seed)
    text = "".join(f":{rename(n)} rdfs:subClassOf :{rename(draw.randrange(n))} ." for n in range(1, 25))
    return text + "".join(
        f":{rename(n)} a owl:ObjectProperty ;"
        f"rdfs:domain :{rename(draw.randrange(25))} ; rdfs:range :{rename(draw.randrange(25))} ."
        for n in range(25, 60)
    )
