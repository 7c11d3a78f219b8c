"""Each folder of fixtures/cases is matched through the command line and held to its expect.tsv.

`must A B`: that equivalence is found. `never A B`: it is not. `refuse WORD`: exit 2, naming WORD.
The expectations are model-labelled.
"""

from pathlib import Path
from xml.etree import ElementTree

import pytest

CASES = sorted(
    path.parent for path in (Path(__file__).parents[1] / "fixtures" / "cases").glob("*/expect.tsv")
)


def equivalences(path):
    return {
        frozenset(value for end in ("entity1", "entity2") for value in cell.find("{*}" + end).attrib.values())
        for cell in ElementTree.parse(path).iterfind(".//{*}Cell")
        if cell.findtext("{*}relation") == "="
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(cli, tmp_path, case):
    lines = (case / "expect.tsv").read_text("utf-8").splitlines()
    rules = [line.split("\t") for line in lines if line and not line.startswith("#")]
    output = tmp_path / "alignment.rdf"
    outcome = cli("match", *case.glob("source.*"), *case.glob("target.*"), "-o", output)
    if rules[0][0] == "refuse":
        assert outcome.status == 2
        assert rules[0][1] in outcome.err
        assert not output.exists()
    else:
        assert outcome.status == 0, outcome.err
        found = equivalences(output)
        assert [rule for rule in rules if (frozenset(rule[1:]) in found) != (rule[0] == "must")] == []
