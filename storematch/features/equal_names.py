"""The pairs that have a name in common: where a search starts."""

from storematch.features.entities import entities
from storematch.features.names import names
from storematch.features.ontology import Ontology
from storematch.features.task import Task
from storematch.measures.vectors import Bags, document_frequency, scale_columns, shared_columns
from storematch.model.similarity import Similarity

MOST_NAMESAKES = 100  # a name that would make more pairs identifies nothing


def equal_names(task: Task) -> Similarity:
    """Of like kinds, each with the score 1."""
    source, target = shared_columns(_bags(task.source), _bags(task.target))
    telling = document_frequency(source) * document_frequency(target) <= MOST_NAMESAKES
    rows, columns = (scale_columns(source, telling) @ target.T).nonzero()
    alike = task.like_kinds(rows, columns)
    return Similarity.of(task.shape, rows[alike], columns[alike])


def _bags(ontology: Ontology) -> Bags:
    named = names(ontology)
    own: list[list[str]] = [[] for _ in range(len(entities(ontology)))]
    for owner, name in zip(named.owners.tolist(), named.normalised, strict=True):
        if name:
            own[owner].append(name)
    return Bags.of(own)
