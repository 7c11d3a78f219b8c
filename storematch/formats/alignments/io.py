"""Reading and writing an alignment file."""

from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from storematch.formats.files import FilePath, check_writable, written_whole
from storematch.model import Alignment, Correspondence, Entity, Relation
from storematch.model.vocabulary import RDF, XSD

_ALIGN = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"


def read_alignment(path: FilePath) -> Alignment:
    relations = {relation.symbol: relation for relation in Relation}
    records = []
    for cell in ElementTree.parse(path).iterfind(".//{*}Cell"):
        a, b = (
            Entity(end.attrib[f"{{{RDF}}}resource"]) for n in "12" for end in cell.findall("{*}entity" + n)
        )
        relation = relations.get(cell.findtext("{*}relation", "=").strip(), Relation.OTHER)
        records.append(Correspondence(a, b, relation, float(cell.findtext("{*}measure", "1"))))
    return Alignment(tuple(records))


def check_output(path: FilePath, format: str | None = None) -> None:
    check_writable(path)


def write_alignment(
    alignment: Alignment, path: FilePath, *, format: str | None = None, annotate: bool = False
) -> None:
    cells = "".join(
        f"<map><Cell><entity1 rdf:resource={quoteattr(c.source.iri)}/>"
        f"<entity2 rdf:resource={quoteattr(c.target.iri)}/><relation>{escape(c.relation.symbol)}</relation>"
        f'<measure rdf:datatype="{XSD}float">{c.confidence}</measure></Cell></map>\n'
        for c in alignment
    )
    text = f'<rdf:RDF xmlns="{_ALIGN}" xmlns:rdf="{RDF}"><Alignment>\n{cells}</Alignment></rdf:RDF>\n'
    with written_whole(path) as file:
        file.write(text.encode())
