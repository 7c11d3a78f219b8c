import gzip
import io
import lzma
import zipfile

import openpyxl
import pytest

from storematch.formats.alignments.io import (
    FORMATS,
    alignment_bytes,
    check_output,
    output_format,
    read_alignment,
)
from storematch.model import Alignment, Evidence, InputError, Relation, StorematchWarning, Verdict
from storematch.model.vocabulary import SEMAPV
from tests.formats.alignments.helpers import pair


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.RDF", "alignment"), ("a.sssom.tsv", "sssom"), ("a.tsv", "tsv"), ("a.sssom.ttl", "sssom-rdf")],
)
def test_the_longest_extension_decides(name, format):
    assert output_format(name).name == format


def test_unknown_formats_are_refused_before_the_work(tmp_path):
    with pytest.raises(InputError, match=r"\.sssom\.tsv"):
        check_output(tmp_path / "out.docx")
    with pytest.raises(InputError, match="Did you mean 'sssom'"):
        check_output(tmp_path / "out.rdf", "ssom")


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
@pytest.mark.parametrize("format", ["alignment", "sssom", "turtle"])
def test_packed_files(read, pack, format):
    packed = pack(alignment_bytes(Alignment((pair(),)), format))
    assert read(packed).pairs() == {pair().pair}
    with pytest.raises(InputError, match="damaged"):
        read(packed[:-20])


def test_a_damaged_workbook_is_refused_with_advice(read):
    with zipfile.ZipFile(workbook := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    with pytest.raises(InputError, match=r"workbook cannot be read.*Save it again"):
        read(workbook.getvalue())


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.rdf"):
        read_alignment(tmp_path / "gone.rdf")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", FORMATS)
def test_what_a_matcher_adds_is_lost_without_a_warning(written, format):
    grounds = {"justification": SEMAPV + "LexicalMatching", "evidence": (Evidence("names", 0.5),)}
    records = [pair(confidence=0.5, **grounds), pair("z", removed="a conflict", **grounds)]
    assert written(records, "", format=format).stat().st_size


@pytest.mark.parametrize(
    ("extension", "record", "lost"),
    [
        (".rdf", pair(verdict=Verdict(False)), r"rejected or negated pairs \(1\)"),
        (".csv", pair(negated=True), "rejected or negated"),
        (".ttl", pair(confidence=0.5), "--annotate"),
        (".ttl", pair(kind=None), "kinds are unknown"),
        (".ttl", pair(relation=Relation.OTHER, predicate="?"), "unknown relation"),
        (".owl", pair(extras=(("notes", "x"),)), r"fields \(notes\)"),
        (".owl", pair(verdict=Verdict(True)), "verdicts"),
        (".txt", pair(relation=Relation.NARROWER), "other than equivalence"),
    ],
)
def test_what_a_file_or_a_person_supplied_is_not_lost_silently(written, extension, record, lost):
    with pytest.warns(StorematchWarning, match=lost):
        written([record], extension)


def test_lost_metadata_is_named(written):
    with pytest.warns(StorematchWarning, match=r"metadata \(license\)"):
        written(Alignment((pair(),), metadata=(("license", "http://example.org/terms"),)), ".csv")


def test_pairs_are_found_in_any_sheet_of_a_workbook(read):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("pairs")
    for row in (["Checked in May"], ["source", "target", "confidence", "note"], [*pair().pair, 0.75]):
        sheet.append(row)
    book.save(content := io.BytesIO())
    assert [(c.pair, c.confidence) for c in read(content.getvalue())] == [(pair().pair, 0.75)]
