"""Which syntax a text is in. The content decides, but a table's does not tell, so its extension does."""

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
    OBO_GRAPHS = "obographs"
    TABLE = "table"
    LIST = "list"
    XLSX = "xlsx"


TABLES = (Syntax.TABLE, Syntax.LIST, Syntax.XLSX)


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
_TABLE_NAME = re.compile(r"\.(csv|tsv|tab|txt|xlsx|xlsm)(?:\.(?:gz|bz2|xz|zip))*\)?$", re.IGNORECASE)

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
    (
        Syntax.OBO_GRAPHS,
        rb'(?s)\s*+\{(?!.*"@(?:id|graph)")(?=.*"graphs"\s*+:\s*+\[)(?=.*"(?:nodes|edges|meta)"\s*+:)',
    ),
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
# `sniff` takes for Turtle or OBO what is nothing else. These show that a text really is.
_SURELY_RDF = re.compile(
    rb"(?i:^\s*+@?(?:prefix\s++[\w.-]*+:|base)\s*+<)|^\[(?:Term|Typedef)\]\s*+^\w+:|^format-version:"
    rb"|^(?:<[^<>\s]*+>|_:\S++) ++(?:<[^<>\s]*+>|a) +[<\"_\[]",
    re.MULTILINE,
)
_TABLE_HEADER = re.compile(
    rb'(?:"?[\w ]++"?[,;\t])*?"?(?:label|name|term)"?(?:[,;\t]"?[\w ]++"?)*+\n', re.IGNORECASE
)


def has_table_name(name: str) -> bool:
    return bool(_TABLE_NAME.search(name))


def syntax_of(document: Document) -> Syntax:
    head = document.head()
    if head.startswith(b"PK\x03\x04"):  # any other archive has been unpacked
        return Syntax.XLSX
    if not head.strip() and len(head) == document.size:
        raise document.refusal("the file is empty. Fetch or save it again.")
    if head.startswith((b"version https://git-lfs.", b"version https://hawser.")):
        raise document.refusal("this is a Git LFS pointer, not the file itself. Run 'git lfs pull'.", 1)
    if _HTML.match(head):
        raise document.refusal(
            "this is an HTML page, perhaps an error page, not an ontology. Download the raw file.", 1
        )
    named, sniffed = _named(document.options.format) if document.options.format else None, sniff(head)
    # One option serves both sides of a match, so a table stays a table, and an ontology an ontology.
    is_rdf = sniffed not in (Syntax.TURTLE, Syntax.OBO) or _SURELY_RDF.search(head)
    if named in TABLES:
        return sniffed if is_rdf else Syntax.LIST if named is Syntax.LIST else Syntax.TABLE
    extension = found[1].lower() if (found := _TABLE_NAME.search(document.name)) else None
    if is_rdf or (named and extension in (None, "txt")):
        return named or sniffed
    if extension == "txt":
        return Syntax.LIST
    return Syntax.TABLE if extension or _TABLE_HEADER.match(head) else sniffed


def sniff(head: bytes) -> Syntax:
    return next((syntax for syntax, opening in _OPENINGS if re.match(opening, head)), Syntax.TURTLE)


def _named(name: str) -> Syntax:
    plain = re.sub(r"[\W_]", "", name.lower())
    try:
        return Syntax.TABLE if plain in ("csv", "tsv") else _SHORT_NAMES.get(plain) or Syntax(plain)
    except ValueError:
        raise InputError(
            f"--input-format: there is no format '{name}'.{did_you_mean(plain, map(str, Syntax))}"
        ) from None
