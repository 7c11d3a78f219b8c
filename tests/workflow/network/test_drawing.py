from xml.etree import ElementTree

import storematch
from storematch.workflow.network.drawing import RED, Edge, network_svg
from tests.networks import TRIANGLE, TRIANGLE_PAIRS, fill

SVG = "{http://www.w3.org/2000/svg}"


def lines_of(text):
    drawing = ElementTree.fromstring(text[text.index("<svg") : text.index("</svg>") + 6])
    return {path.findtext(SVG + "title"): path.attrib for path in drawing.iter(SVG + "path")}


def test_the_report_draws_the_alignments_that_are_joined_to_its_own(tmp_path):
    ontologies, file = TRIANGLE | dict.fromkeys("dxy", ""), tmp_path / "report.html"
    with storematch.open() as kb:
        fill(kb, tmp_path, ontologies, TRIANGLE_PAIRS + ", c:C = d:C 0.9 accepted, x:A = y:A 0.9")
        kb.report("ab", file)
        assert {words: line["stroke"] == RED for words, line in lines_of(file.read_text()).items()} == {
            "ab: 1 hold, 0 accepted, 0 removed; conflicts: 1": True,
            "ac: 1 hold, 0 accepted, 0 removed; conflicts: 1": True,
            "bc: 2 hold, 0 accepted, 0 removed; conflicts: 1": True,
            "cd: 1 hold, 1 accepted, 0 removed": False,
        }
        kb.report("xy", file)
        assert "network around" not in file.read_text()


def test_names_stay_text_and_no_line_hides_another():
    ends = [("<a>", 'b&"'), ('b&"', "<a>"), ("<a>", "<a>")]
    lines = lines_of(network_svg([Edge(f"e{n}", two, 0, 0, 0, n == 0, 0) for n, two in enumerate(ends)]))
    assert len({line["d"] for line in lines.values()}) == 3
    assert ["stale" in words for words, line in lines.items() if "stroke-dasharray" in line] == [True]
