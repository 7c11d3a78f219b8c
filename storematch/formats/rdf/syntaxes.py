"""Which syntax a text is in. The content decides; extensions only help to find files."""

import re
from enum import StrEnum

from storematch.formats.rdf.document import Document
from storematch.model import InputError
from storematch.model.errors import did_you_mean


class Syntax(StrEnum):
    RDF_XML = "rdfxml"
    TURTLE = "turtle"
    N3 = "n3"
    N_TRIPLES = "ntriples"
    N_QUADS = "nquads"
    TRIG = "trig"
    JSON_LD = "jsonld"
    OWL_XML = "owlxml"
    FUNCTIONAL = "functional"
    MANCHESTER = "manchester"
    OBO = "obo"


_SHORT_NAMES = {
    "rdf": Syntax.RDF_XML,
    "xml": Syntax.RDF_XML,
    "ttl": Syntax.TURTLE,
    "nt": Syntax.N_TRIPLES,
    "nq": Syntax.N_QUADS,
    "json": Syntax.JSON_LD,
    "owx": Syntax.OWL_XML,
    "ofn": Syntax.FUNCTIONAL,
    "omn": Syntax.MANCHESTER,
}
EXTENSIONS = tuple(
    f".{name}" for name in ("owl", "rdfs", "skos", "n3", "trig", "jsonld", "obo", *_SHORT_NAMES)
)

_BLANKS = rb"(?:\s++|#[^\n]*+)*+"
_HTML = re.compile(
    rb"(?:\s++|<\?[^>]*+>|<!--.*?-->)*+<(?:!doctype\s+html|(?:html|head|body|title|h1|script|meta)(?:\s|>\s*+(?!<\w+:)))",
    re.IGNORECASE | re.DOTALL,
)
_NODE = rb"(?:<[^<>\n]*+>|_:[^\s<]++)[ \t]*+"
_TRIPLE = rb'%s%s(?:%s|"(?:[^"\\\n]|\\.)*+"(?:@[\w-]++|\^\^%s)?[ \t]*+)' % ((_NODE,) * 4)
_FRAMES = rb"Ontology|Class|ObjectProperty|DataProperty|AnnotationProperty|Individual|Datatype"
# XML of any kind is RDF_XML here: its root element tells the rest.
_OPENINGS = (
    (Syntax.RDF_XML, rb"\s*+<(?:[?!]|[\w.:-]++\s++[\w.:-]++\s*+=|rdf:RDF|([\w.:-]++)>(?s:.*?)</\1>)"),
    (Syntax.JSON_LD, rb'\s*+(?:\{\s*+["}]|\[\s*+(?:\{|"|\]\s*+\Z))'),
    (Syntax.FUNCTIONAL, _BLANKS + rb"(?:Prefix|Ontology)\s*+\("),
    (Syntax.MANCHESTER, _BLANKS + rb"(?:Prefix:\s*+[^\s:<]*+:|(?:%s):(?:\s|<))" % _FRAMES),
    (
        Syntax.OBO,
        rb"(?:\s++|[#!][^\n]*+)*+(?:\[(?:Term|Typedef|Instance)\]|format-version:|[a-z][\w-]*+:[ \t])",
    ),
    (Syntax.N_QUADS, _BLANKS + _TRIPLE + _NODE + rb"\."),
    (Syntax.N_TRIPLES, _BLANKS + _TRIPLE + rb"\."),
)


def syntax_of(document: Document) -> Syntax:
    head = document.head()
    if not head.strip() and len(head) == document.size:
        raise document.refusal("the file is empty. Fetch or save it again.")
    if head.startswith((b"version https://git-lfs.", b"version https://hawser.")):
        raise document.refusal("this is a Git LFS pointer, not the file itself. Run 'git lfs pull'.", 1)
    if _HTML.match(head):
        raise document.refusal(
            "this is an HTML page, perhaps an error page, not an ontology. Download the raw file.", 1
        )
    return _named(document.options.format) if document.options.format else sniff(head)


def sniff(head: bytes) -> Syntax:
    return next((syntax for syntax, opening in _OPENINGS if re.match(opening, head)), Syntax.TURTLE)


def _named(name: str) -> Syntax:
    plain = re.sub(r"[\W_]", "", name.lower())
    try:
        return _SHORT_NAMES.get(plain) or Syntax(plain)
    except ValueError:
        raise InputError(
            f"--input-format: there is no format '{name}'.{did_you_mean(plain, map(str, Syntax))}"
        ) from None
