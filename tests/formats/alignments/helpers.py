from storematch.model import Correspondence, Entity, Kind, Relation
from tests.support import A, B

HEAD = (
    '<rdf:RDF xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment#" '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
)
CURIE_MAP = f"#curie_map:\n#  a: {A}\n#  b: {B}\n"


def pair(source="x", target="y", relation=Relation.EQUIVALENT, kind=Kind.CLASS, **fields):
    return Correspondence(Entity(A + source, kind), Entity(B + target, kind), relation, **fields)


def cell(source=A + "x", target=B + "y", relation="=", more=""):
    ends = f'<entity1 rdf:resource="{source}"/><entity2 rdf:resource="{target}"/>'
    return f"<map><Cell>{ends}<relation>{relation}</relation>{more}</Cell></map>\n"


def xml(*parts):
    return f"{HEAD}\n<Alignment>\n{''.join(parts)}</Alignment></rdf:RDF>\n"


def sssom(*rows, columns="", head=CURIE_MAP):
    """Cells are separated by ` | `."""
    header = "subject_id | predicate_id | object_id" + (f" | {columns}" if columns else "")
    return head + "".join(line.replace(" | ", "\t") + "\n" for line in (header, *rows))


def claims(alignment):
    return [(c.source.iri.removeprefix(A), c.relation, c.target.iri.removeprefix(B)) for c in alignment]
