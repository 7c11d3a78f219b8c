"""Names, or all that is written about an entity, compared as bags of words."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from storematch.features.names import notes
from storematch.features.ontology import Ontology
from storematch.matchers.lexical.naming import NameMatcher, Names
from storematch.measures.bags import BAG_MEASURES
from storematch.measures.linkage import Compare
from storematch.measures.phrases import WordForm
from storematch.measures.vectors import Bags, shared_columns


@dataclass(frozen=True)
class Words(NameMatcher):
    form: WordForm = WordForm.LEMMA
    drop_stop_words: bool = True
    measure: Literal["jaccard", "tf-idf", "cosine"] = "cosine"
    comments: bool = False  # one bag for each entity, of all its names and comments

    def comparer(self, source: Names, target: Names) -> Compare:
        return BAG_MEASURES[self.measure](*shared_columns(Bags.of(source.terms), Bags.of(target.terms)))

    def names_of(self, ontology: Ontology) -> Names:
        named = super().names_of(ontology)
        return self._with_comments(named) if self.comments else named

    def _with_comments(self, named: Names) -> Names:
        noted = notes(named.ontology)
        owners = named.owners.tolist() + noted.owners.tolist()
        terms = named.terms + list(map(self.terms, noted.texts, noted.languages))
        bags: dict[int, list[str]] = {}
        shown: dict[int, str] = {}
        for owner, text, found in zip(owners, named.texts + noted.texts, terms, strict=True):
            bags.setdefault(owner, []).extend(found)
            shown.setdefault(owner, text)
        described = np.array(list(bags), np.int64)
        return Names(named.ontology, described, np.ones(len(bags)), list(shown.values()), list(bags.values()))
