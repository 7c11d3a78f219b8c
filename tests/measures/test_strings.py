import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.measures import strings
from storematch.measures.strings import BULK, MEASURES

texts = st.text("abcé𝒳 ", max_size=12)
pairs = st.lists(st.tuples(texts, texts), max_size=8)


@pytest.mark.parametrize(
    ("measure", "first", "second", "expected"),
    [
        ("hamming", "karolin", "kathrin", 4 / 7),
        ("hamming", "article", "particle", 0),
        ("hamming", "paper", "papers", 5 / 6),
        ("substring", "article", "particle", 14 / 15),
        ("directed-ngram", "article", "particle", 5 / 5),
        ("directed-ngram", "particle", "article", 5 / 6),
        ("ngram", "article", "particle", 10 / 11),
        ("ngram", "pc", "pc", 1),
        ("directed-levenshtein", "article", "particle", 6 / 7),
        ("directed-levenshtein", "a", "long", 0),
        ("levenshtein", "kitten", "sitting", 4 / 7),
        ("jaro-winkler", "martha", "marhta", 17 / 18 + 0.3 / 18),
        ("isub", "store", "spore", 0.4531),
        ("isub", "authorname", "nameauthor", 1),
        ("isub", "article", "newsstory", 0),
        ("smith-waterman", "article", "particle", 14 / 15),
        ("smith-waterman", "colour", "color", 2 * 4.5 / 11),
    ],
)
def test_worked_examples(measure, first, second, expected):
    assert MEASURES[measure](first, second) == pytest.approx(expected, abs=5e-5)


def test_normalisation_drops_case_spaces_punctuation_and_diacritics():
    assert strings.squeezed("Warm-Blooded  Créature") == "warmbloodedcreature"


@pytest.mark.parametrize("name", MEASURES)
@given(first=texts, second=texts)
def test_range_symmetry_identity_and_empty_strings(name, first, second):
    measure = MEASURES[name]
    assert 0 <= measure(first, second) <= 1
    assert measure(first, "") == measure("", first) == 0
    if not name.startswith("directed"):
        assert measure(first, second) == pytest.approx(measure(second, first))
        assert measure(first, first) == bool(first)


@pytest.mark.parametrize("name", MEASURES)
@given(pairs=pairs)
def test_the_bulk_form_agrees(name, pairs):
    scores = BULK[name]([first for first, _ in pairs], [second for _, second in pairs])
    assert scores.tolist() == pytest.approx([MEASURES[name](*pair) for pair in pairs])


@given(texts, texts)
def test_no_common_substring_is_longer_than_the_longest(first, second):
    common = {first[i:j] for j in range(len(first) + 1) for i in range(j + 1) if first[i:j] in second}
    found = strings.longest_common_substring(first, second)
    assert found in common
    assert len(found) == max(map(len, common))


@given(pairs, st.sampled_from([0.5, 2.0]), st.sampled_from([0.5, 1.0]))
def test_smith_waterman_agrees_with_the_table_filled_cell_by_cell(pairs, mismatch, gap):
    def best_cell(first, second):
        table = {}
        for i, ours in enumerate(first):
            for j, theirs in enumerate(second):
                diagonal = table.get((i - 1, j - 1), 0) + (1 if ours == theirs else -mismatch)
                table[i, j] = max(0, diagonal, table.get((i - 1, j), 0) - gap, table.get((i, j - 1), 0) - gap)
        return max(table.values(), default=0)

    found = strings.local_alignments([p[0] for p in pairs], [p[1] for p in pairs], mismatch, gap)
    assert found.tolist() == [best_cell(*pair) for pair in pairs]
