"""Match, decide, export, edit in a spreadsheet, import, and match a new version with another method."""

import csv
import io

from tests.support import SHOP

RETIRED = """
  <owl:Class rdf:about="#C0109">
    <owl:deprecated rdf:datatype="http://www.w3.org/2001/XMLSchema#boolean">true</owl:deprecated>
    <IAO_0100001 xmlns="http://purl.obolibrary.org/obo/" rdf:resource="#C0900"/>
  </owl:Class>
  <owl:Class rdf:about="#C0900"><rdfs:label>long john</rdfs:label></owl:Class>
</rdf:RDF>"""


def edit_as_a_spreadsheet(path, edits):
    """It pads the comment lines, ends lines with CRLF, adds a byte-order mark and reorders the rows."""
    lines = path.read_text().splitlines()
    comments = [line for line in lines if line.startswith("#")]
    rows = list(csv.DictReader(lines[len(comments) :], delimiter="\t"))
    for row in rows:
        row |= edits.get(row["object_label"], {})
    text = io.StringIO()
    columns = list(rows[0])
    csv.writer(text, delimiter="\t").writerows([line, *[""] * (len(columns) - 1)] for line in comments)
    writer = csv.DictWriter(text, columns, delimiter="\t")
    writer.writeheader()
    writer.writerows(reversed(rows))
    path.write_bytes(text.getvalue().encode("utf-8-sig"))


def test_the_whole_loop(cli, kb, tmp_path):
    def run(*arguments):
        outcome = cli(*arguments, "--store", kb)
        assert outcome.status == 0, outcome.err
        return outcome

    def saved(name, *columns, term=None):
        parameters = ["--param", "alignment=ws", *(["--param", f"term={term}"] if term else [])]
        rows = csv.DictReader(io.StringIO(run("query", name, *parameters, "--format", "csv").out))
        return {tuple(row[column] for column in columns) for row in rows}

    run("match", "workshop", "shop", "--name", "ws")
    run("reject", "ws", "Tandem", "tandem", "--who", "Ann", "-m", "=not a formula")
    run("reject", "ws", "Pump", "pump", "--who", "Ann")
    run("accept", "ws", "workshop:Chain", "chain", "--relation", "narrower", "--who", "Ann")
    assert "a new pair" in run("accept", "ws", "CargoBicycle", "scooter", "--who", "Ann").err

    sheet = tmp_path / "ws.sssom.tsv"
    run("export", "ws", "-o", sheet)
    edit_as_a_spreadsheet(
        sheet,
        {
            "spoke": {"predicate_modifier": "Not", "reviewer_label": "Bo", "comment": "no, really"},
            "frame": {"reviewer_label": "Bo"},
            "pump": {"predicate_modifier": "", "reviewer_label": "Bo"},
        },
    )
    run("reject", "ws", "Pedal", "pedal", "--who", "Ann")  # while the sheet was away
    run("import", sheet, "--name", "ws", "--source", "workshop", "--target", "shop")
    verdicts = {
        ("tandem", "rejected", "equivalent", "Ann", "'=not a formula"),  # as CSV protects it, once
        ("pedal", "rejected", "equivalent", "Ann", ""),
        ("chain", "accepted", "narrower", "Ann", ""),
        ("scooter", "accepted", "equivalent", "Ann", ""),
        ("spoke", "rejected", "equivalent", "Bo", "no, really"),
        ("frame", "accepted", "equivalent", "Bo", ""),
        ("pump", "accepted", "equivalent", "Bo", ""),
    }
    columns = "targetLabel", "verdict", "relation", "who", "comment"
    assert saved("verdicts", *columns) == verdicts

    (tmp_path / "shop.owl").write_text(SHOP.read_text().replace("</rdf:RDF>", RETIRED))
    run("load", tmp_path / "shop.owl")
    assert "withdrawn" in run("match", "workshop", "shop", "--name", "ws", "--method", "documents").err
    assert saved("verdicts", *columns) == verdicts
    partners = saved("partners", "targetLabel", "status", term="CargoBicycle")
    assert partners == {("scooter", "removed"), ("long john", "proposed")}
    ask = "ASK {{ GRAPH <urn:storematch:alignment:ws> {{ <http://example.org/workshop#{}> {} ?partner }} }}"
    assert run("query", ask.format("Chain", "rdfs:subClassOf")).out == "true\n"
    assert run("query", ask.format("Chain", "owl:equivalentClass")).out == "false\n"

    for source, target in (("Chain", "chain"), ("Spoke", "spoke")):
        assert "undecided again" in run("undo", "ws", source, target).err
        assert (target, "equivalent", "proposed") in saved(
            "partners", "targetLabel", "relation", "status", term=source
        )
