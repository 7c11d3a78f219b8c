"""The types that calls take and return, beyond the model's. Importing this imports most of the workflow."""

from storematch.model.blocks import Block, BlockMatching
from storematch.web.server import Server
from storematch.workflow.alignments.coverage import Coverage
from storematch.workflow.alignments.differences import Difference
from storematch.workflow.alignments.evaluation import Evaluation
from storematch.workflow.alignments.sampling import Estimate, Sample
from storematch.workflow.alignments.summary import Summary
from storematch.workflow.coherence.checking import CheckReport
from storematch.workflow.coherence.explaining import Explanation
from storematch.workflow.coherence.merging import MergeReport
from storematch.workflow.coherence.repairing import RepairReport
from storematch.workflow.maintenance.backups import Copied
from storematch.workflow.maintenance.dropping import Dropped
from storematch.workflow.maintenance.inventory import Listing, Statistics
from storematch.workflow.maintenance.items import Item
from storematch.workflow.maintenance.upkeep import Migration, Optimized
from storematch.workflow.maintenance.verifying import Finding
from storematch.workflow.match.batch.running import Outcome
from storematch.workflow.match.rematching import Rematched
from storematch.workflow.match.summary import MatchSummary
from storematch.workflow.network.clusters import Cluster
from storematch.workflow.network.gaps import Gap
from storematch.workflow.ontologies.sides import Part
from storematch.workflow.query.querying import Answer
from storematch.workflow.query.saved_queries import SavedQuery
from storematch.workflow.query.translating import Translation
from storematch.workflow.recipes.tuning.tune import Tuned
from storematch.workflow.review.bulk import BulkDecision
from storematch.workflow.review.deciding import Decision
from storematch.workflow.review.no_match import TermDecision
from storematch.workflow.review.questions import Question
from storematch.workflow.search.candidates import CandidateHit
from storematch.workflow.search.index import Hit

__all__ = [
    "Answer",
    "Block",
    "BlockMatching",
    "BulkDecision",
    "CandidateHit",
    "CheckReport",
    "Cluster",
    "Copied",
    "Coverage",
    "Decision",
    "Difference",
    "Dropped",
    "Estimate",
    "Evaluation",
    "Explanation",
    "Finding",
    "Gap",
    "Hit",
    "Item",
    "Listing",
    "MatchSummary",
    "MergeReport",
    "Migration",
    "Optimized",
    "Outcome",
    "Part",
    "Question",
    "Rematched",
    "RepairReport",
    "Sample",
    "SavedQuery",
    "Server",
    "Statistics",
    "Summary",
    "TermDecision",
    "Translation",
    "Tuned",
]
