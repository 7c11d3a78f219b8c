import pytest

from storematch.measures.phrases import WordForm, Wording

EVERYTHING = Wording(WordForm.LEMMA, drop_stop_words=True, extract_terms=True)


@pytest.mark.parametrize(
    ("wording", "text", "language", "terms"),
    [
        (Wording(), "Warm-Blooded Animal", "", "warm blooded animal"),
        (Wording(WordForm.LEMMA), "Warm-Blooded Animal", "", "warm blood animal"),
        (Wording(WordForm.STEM), "reviewing reviews", "en", "review review"),
        (Wording(drop_stop_words=True), "Animal with Warm Blood", "", "animal warm blood"),
        (Wording(extract_terms=True), "Animal with Warm Blood", "", "warm blood animal"),
        (EVERYTHING, "animals, warm-blooded", "", "warm blood animal"),
        (EVERYTHING, "tip of the tail of mice", "", "mouse tail tip"),
        (EVERYTHING, "vitamin A", "", "vitamin a"),
        (EVERYTHING, "has", "", "have"),
        (EVERYTHING, "die Häuser", "de", "haus"),
        (EVERYTHING, "die casts", "en", "die cast"),
        (EVERYTHING, "Houses of Cards", "tlh", "houses of cards"),
        (EVERYTHING, "...", "", ""),
    ],
)
def test_terms(wording, text, language, terms):
    assert wording.terms(text, language) == terms.split()
