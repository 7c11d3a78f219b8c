"""Every signal of the default matcher: one named column with a value for each candidate pair."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

Signals = dict[str, NDArray[Any]]

WEAK, STRONG, DECISIVE = 1.0, 4.0, 10.0


class Signal(NamedTuple):
    prior: float  # the weight that the fit starts from, and stays near where the data has few cases
    meaning: str


SIGNALS = {
    # The ground that a pair stands on.
    "names": Signal(STRONG, "two names match"),
    "hinted": Signal(STRONG, "an earlier step proposes the pair"),
    "translated": Signal(STRONG, "an earlier step proposes a pair that shares no language"),
    "record": Signal(WEAK, "two individuals share values"),
    "no_names": Signal(-2 * STRONG, "no names match"),
    # How the best two names differ.
    "names_differ": Signal(-WEAK, "the names are not the same words"),
    "derived_word": Signal(-WEAK, "a word has another ending"),
    "misspelt_word": Signal(-WEAK, "a word is spelled otherwise"),
    "cognate_word": Signal(-WEAK, "a word matches its cognate in another language"),
    "contrasted_word": Signal(-STRONG, "two similar words tell terms of one ontology apart"),
    "synonymous_word": Signal(-WEAK, "a word matches a synonym that the ontologies state"),
    "swapped_word": Signal(-WEAK, "a word matches one that often stands in its place"),
    "synonym_doubt": Signal(-WEAK, "few cases show that two words are synonyms"),
    "word_replaced": Signal(-STRONG, "each name has a word that the other lacks"),
    "modifier_replaced": Signal(-STRONG, "the names have one head noun, and unlike words say which kind"),
    "replaced_alike": Signal(WEAK, "the replaced words look alike"),
    "words_left_out": Signal(-WEAK, "a name lacks words of the other"),
    "share_left_out": Signal(-STRONG, "the lacking words are rare, or much of the name"),
    "head_left_out": Signal(-WEAK, "a name lacks the other's head noun"),
    "designator_left_out": Signal(-STRONG, "only one name ends in a number or a letter"),
    "about_the_other": Signal(-STRONG, "one name is of something that belongs to the other"),
    "special_case": Signal(-WEAK, "the longer name is that of a special case"),
    "common_remainder": Signal(-WEAK, "many terms have the words that the names share"),
    "telling_word": Signal(-STRONG, "the lacking word tells other terms apart"),
    "habitual_word": Signal(WEAK, "one ontology adds the lacking word out of habit"),
    "terse_local_name": Signal(WEAK, "local names often leave words out"),
    "words_reordered": Signal(
        -STRONG, "the words stand in another order, and another term has them in the same"
    ),
    "words_reversed": Signal(-STRONG, "the head noun and its modifier have changed places"),
    "other_voice": Signal(-STRONG, "only one name ends in 'of' or 'by', as an inverse would"),
    "acronym": Signal(-WEAK, "one name spells out the other's acronym"),
    "long_names": Signal(WEAK, "long names seldom agree by chance"),
    "contradiction": Signal(-DECISIVE, "the names differ in a number, sign, negation, direction or opposite"),
    # What kind of names they are.
    "local_name": Signal(-WEAK, "a name is only the end of an IRI"),
    "exact_synonym": Signal(-WEAK, "a name is a synonym, not a label"),
    "related_synonym": Signal(-WEAK, "a name is only a related synonym"),
    "abbreviation": Signal(-STRONG, "a name is an abbreviation"),
    "other_qualifier": Signal(-STRONG, "the qualifiers in brackets differ"),
    "false_friend": Signal(-STRONG, "the names are single words of two languages"),
    "labels_contradict": Signal(-STRONG, "the terms' labels or symbols contradict each other"),
    "labels_overlap": Signal(WEAK, "the labels share words too"),
    # Hints and values.
    "hint": Signal(DECISIVE, "the earlier step's score falls short of 1"),
    "translation": Signal(DECISIVE, "the earlier step's score across languages falls short of 1"),
    "hint_too": Signal(STRONG, "an earlier step's score for names that differ"),
    "record_prior": Signal(WEAK, "there are many records to choose from"),
    "values_agree": Signal(WEAK, "rare values agree"),
    "values_differ": Signal(-WEAK, "reliable values differ"),
    # What the inputs state.
    "stated_match": Signal(2 * DECISIVE, "an ontology states the match"),
    "stated_otherwise": Signal(-2 * DECISIVE, "an ontology states another relation"),
    "cross_reference": Signal(DECISIVE, "both have one cross-reference"),
    "equal_definition": Signal(DECISIVE, "both have one definition"),
    "shared_instances": Signal(DECISIVE, "matched individuals belong to both"),
    "documents": Signal(WEAK, "the virtual documents agree more, or less, than those of equal names"),
    "like_answered": Signal(WEAK, "a reviewer judged pairs whose names differ in the same words"),
    # What is likely beforehand.
    "overlap": Signal(STRONG, "the ontologies have many equal names, or few"),
    "property": Signal(-WEAK, "properties' names are vague"),
    "concept_near": Signal(-WEAK, "a thesaurus keeps near names apart on purpose"),
    # Matched neighbours.
    "above": Signal(WEAK, "parents and wholes are matched to each other, or are not"),
    "above_near": Signal(WEAK, "parents and wholes are compared, and the names differ"),
    "below": Signal(WEAK, "children and parts are matched to each other"),
    "below_near": Signal(WEAK, "children and parts are compared, and the names differ"),
    "beside": Signal(WEAK, "related terms are matched to each other"),
    "other_branch": Signal(-DECISIVE, "the terms lie in branches that both sides keep apart"),
    "upside_down": Signal(-WEAK, "one term's parent is matched to the other's child"),
    "branch_matched": Signal(WEAK, "siblings have partners more often than usual, or less"),
    "signature": Signal(WEAK, "the properties' domains and ranges fit"),
    "signature_unmet": Signal(-WEAK, "the properties' domains or ranges are not known to fit"),
    "signature_apart": Signal(-WEAK, "their domains or ranges are matched to other classes"),
    # These decide apart from the competition.
    "shape": Signal(WEAK, "the terms have one place in two graphs of one shape"),
    "further_partner": Signal(-WEAK, "a term has a better partner already"),
    "further_odds": Signal(WEAK, "the further pair's own log-odds"),
    "further_gap": Signal(-WEAK, "the first partner has better evidence"),
    "further_taken": Signal(-STRONG, "both terms have better partners"),
}


def meaning_of(name: str) -> str:
    """A stored alignment may name a signal of another release."""
    return SIGNALS[name].meaning if name in SIGNALS else "a signal of another release"
