"""A store, with a method for each command. Each module here has the methods of one job, and no state."""

from storematch.api.workspace.alignments import AlignmentMethods
from storematch.api.workspace.coherence import CoherenceMethods
from storematch.api.workspace.maintenance import MaintenanceMethods
from storematch.api.workspace.matching import MatchingMethods
from storematch.api.workspace.network import NetworkMethods
from storematch.api.workspace.ontologies import OntologyMethods
from storematch.api.workspace.queries import QueryMethods
from storematch.api.workspace.review import ReviewMethods
from storematch.api.workspace.search import SearchMethods
from storematch.api.workspace.serving import ServingMethods


class Workspace(
    AlignmentMethods,
    CoherenceMethods,
    MaintenanceMethods,
    MatchingMethods,
    NetworkMethods,
    OntologyMethods,
    QueryMethods,
    ReviewMethods,
    SearchMethods,
    ServingMethods,
):
    """A store, with a method for each command. Get one from `storematch.open`.

    A store on disk is locked until it is closed, which a `with` block does.
    """
