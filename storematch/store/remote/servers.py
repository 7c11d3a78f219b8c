"""What we know of each kind of server, and the URLs that follow from its query URL."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from storematch.model import InputError
from storematch.model.errors import did_you_mean
from storematch.model.vocabulary import OWN

Parameters = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Server:
    name: str
    ending: str  # of the query URL's path, as a pattern; the next two replace it
    update: str
    graph_store: str | None
    default_graph: str | None = None  # the IRI that names it in a dataset
    always: Parameters = ()  # sent with every query
    union: Parameters = ()  # make the union of all graphs the default graph
    always_union: bool = False  # its default graph is that union, however it is set up
    tells_of_cuts: bool = False  # it has no row limit, or a header for it
    stable_labels: bool = False  # the tests show that a blank node keeps its label across responses
    one_transaction: bool = False  # for a whole update request, however long
    pages_in_subquery: bool = False
    adds_graphs: bool = False  # the tests show that its ADD keeps every statement
    rounds_doubles: bool = False
    slow_json: bool = False  # tables come much sooner as CSV
    own_graphs: str | None = None  # a pattern for those that a new server has

    def urls(self, query_url: str) -> tuple[str, str | None]:
        """For updates, and for whole graphs."""
        parts = urlsplit(query_url)

        def ending_in(new: str) -> str:
            path = re.sub(f"(?:{self.ending})$", new, parts.path.rstrip("/"), count=1)
            return parts._replace(path=path).geturl()

        return ending_in(self.update), None if self.graph_store is None else ending_in(self.graph_store)


STAND_IN = OWN + "unnamed-graph"  # holds a restored default graph on a server that has none
_SAME = r"\g<0>"
OXIGRAPH = Server(
    "oxigraph",
    "/query|/sparql|",
    "/update",
    "/store",
    union=(("union-default-graph", ""),),
    tells_of_cuts=True,
    stable_labels=True,
    one_transaction=True,
    adds_graphs=True,
)
VIRTUOSO = Server(
    "virtuoso",
    "/sparql(-auth)?",
    _SAME,
    r"/sparql-graph-crud\1",
    default_graph=STAND_IN,
    always_union=True,
    adds_graphs=True,
    tells_of_cuts=True,
    stable_labels=True,
    pages_in_subquery=True,
    rounds_doubles=True,
    slow_json=True,
    own_graphs=r"http://www\.openlinksw\.com/schemas/virtrdf#|http://www\.w3\.org/ns/ldp#"
    r"|http://www\.w3\.org/2002/07/owl#|http://(localuriqaserver|localhost:\d+)/(sparql|DAV/?)"
    r"|urn:core:services:sparql|urn:activitystreams-owl:map",
)
FUSEKI = Server("fuseki", "/query|/sparql|", "/update", "/data", "urn:x-arq:DefaultGraph")
_REPOSITORY = ("", "/statements", "/rdf-graphs/service", "http://www.openrdf.org/schema/sesame#nil")
RDF4J = Server("rdf4j", *_REPOSITORY, always=(("infer", "false"),))
GRAPHDB = Server("graphdb", *_REPOSITORY, always=(("infer", "false"),))
QLEVER = Server(
    "qlever",
    "",
    "",
    "",
    "http://qlever.cs.uni-freiburg.de/builtin-functions/default-graph",
    always_union=True,
)
OTHER = Server("other", "", "", None)

SERVERS = {server.name: server for server in (OXIGRAPH, VIRTUOSO, FUSEKI, RDF4J, GRAPHDB, QLEVER, OTHER)}


def named(name: str) -> Server:
    if name.lower() not in SERVERS:
        raise InputError(f"Unknown --server '{name}'.{did_you_mean(name.lower(), SERVERS)}")
    return SERVERS[name.lower()]


def recognised(query_url: str, headers: Mapping[str, str], meta: Sequence[str] = ()) -> Server:
    """By an answer's headers and `meta`. The URL's shape is weaker evidence, and never earns trust."""
    signs = " ".join((headers.get("server", ""), *headers)).lower()
    if server := next((s for name, s in SERVERS.items() if name in signs and s is not OTHER), None):
        return server
    if "x-sparql-default-graph" in signs:
        return VIRTUOSO
    if "query-time-ms" in meta:
        return QLEVER
    path = urlsplit(query_url).path.rstrip("/")
    if re.search("/(blazegraph|bigdata|namespace/[^/]+)/sparql$", path):  # Blazegraph has one URL for all
        return OTHER
    if re.search("/repositories/[^/]+$", path):
        return RDF4J
    like = OXIGRAPH if path == "/query" else FUSEKI if re.search("./(sparql|query)$", path) else OTHER
    return Server(OTHER.name, like.ending, like.update, like.graph_store)
