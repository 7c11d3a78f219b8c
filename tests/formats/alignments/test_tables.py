import pytest

from storematch.model import InputError, Relation, StorematchWarning
from tests.formats.alignments.helpers import claims
from tests.support import A, B

X, Y, P, Q = A + "x", B + "y", A + "z", B + "q"
TWO = [("x", Relation.EQUIVALENT, "y"), ("z", Relation.NARROWER, "q")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        f"source,target,relation,confidence\n{X},{Y},=,0.5\n{P},{Q},<,1\n",
        f"Our pairs;;;\r\n;;;\r\nSource;Target;Relation;Confidence\r\n{X};{Y};=;0,5\r\n;;;\r\n{P};{Q};<;1",
        f"sep=;\nsource;target;relation;confidence\n{X};{Y};'=;50%\n{P};{Q};narrower;100 %\n",
        f'\ufeff"Target IRI", "Source IRI", "Score", "Rel"\r"{Y}", "{X}", "0,5", "="\r{Q}, {P}, 1, <\r',
        f"#Tool\nSource URI\tTarget URI\tSimilarity\tRelationship\n{X}\t{Y}\t.5\t=\n{P}\t{Q}\t1\t<\n",
        f"Quelle;Ziel;Beziehung;confidence\n{X};{Y};=;0,5\n{P};{Q};<;1\n",
        f"{X}|{Y}|=|0.5\n{P}|{Q}|<|1.0\n",
        f"A title\n<{X}>\tskos:exactMatch\t<{Y}>\t5E-1\n<{P}>\tskos:broadMatch\t<{Q}>\t1\n",
        f"{X}; {Y}; 0.5;\n{P}; {Q}; 1; <\n",
    ],
    ids=range(9),
)
def test_tables_as_they_are_saved(read, text):
    alignment = read(text)
    assert (claims(alignment), [c.confidence for c in alignment]) == (TWO, [0.5, 1])


def test_foam_lines_state_no_confidence(read):
    [only] = read(f"{X};{Y}\n")
    assert (only.pair, only.relation, only.confidence_stated) == ((X, Y), Relation.EQUIVALENT, False)


def test_an_unknown_relation_is_no_equivalence(read):
    with pytest.warns(StorematchWarning, match="'#NAME.' at line 2"):
        assert claims(read(f"source,target,relation\n{X},{Y},#NAME?\n")) == [("x", Relation.OTHER, "y")]


def test_a_column_without_a_name_is_reported(read):
    with pytest.warns(StorematchWarning, match="column 3 .'wrong'."):
        read(f"{X},{Y},wrong\n")


def test_a_legacy_encoding_is_not_guessed_silently(read):
    with pytest.warns(StorematchWarning, match="Windows-1252"):
        [only] = read(f"source,target,source label\n{X},{Y},Café €\n".encode("cp1252"))
    assert only.source.label == "Café €"


def test_a_stray_byte_does_not_garble_the_rest(read):
    with pytest.raises(InputError, match="line 2: a byte is not utf-8"):
        read(f"{X}é;{Y}ü\n{P};{Q}".encode() + b"\xeb\n")


def test_a_row_of_totals_is_left_out(read):
    with pytest.warns(StorematchWarning, match="line 3: left out a row"):
        assert len(read(f"source,target,confidence\n{X},{Y},1\nTotal,,1\n")) == 1


def test_stray_quotes_swallow_no_row(read):
    text = f'source\ttarget\tsource_label\n{X}\t{Y}\t"big nail\n{P}\t{Q}\tnail 3"\n{P}2\t{Q}\t"lazy" rivet\n'
    assert [c.source.label for c in read(text)] == ['"big nail', 'nail 3"', '"lazy" rivet']


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"source,target,confidence\n{X},{Y},0,5\n", "line 2: there are 4 cells"),
        (f"source,target,confidence\n{X},{Y},85\n", "line 2: the confidence '85'"),
        (f"source,target\n{X},\n", "line 2: the target entity is missing"),
        (f"source,target\nCat,{Y}\n", "line 2: 'Cat' is not an IRI"),
        (f"{X};\n{P};{Q}\n", "line 1: the target entity is missing"),
        (f'source,target,note\n{X},{Y},"cut', "line 2: the quotes"),
        ("name,age\nKim,3\n", "found no alignment"),
    ],
    ids=range(7),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
