import subprocess
import sys
import threading

import pytest

import storematch
from storematch.features.ontology import Ontology
from tests.reasoning.cases import CLASH, declared
from tests.support import SHOP, A, B, turtle


def test_loading_can_start_before_numpy_is_imported():
    script = "import sys, storematch.workflow.match.matching; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_wrong_setting_is_told_before_any_file_is_read(tmp_path, monkeypatch):
    monkeypatch.delattr("storematch.workflow.match.matching.open_side")
    with pytest.raises(storematch.InputError, match="candidatez"):
        storematch.match(SHOP, SHOP, settings={"default.candidatez": 3})


@pytest.mark.parametrize(
    ("options", "in_main_thread"),
    [({"jobs": 2}, [False, False]), ({"jobs": 1}, [True, True]), ({"jobs": 2, "repair": False}, [])],
)
def test_a_spare_core_reads_the_axioms_for_repair(tmp_path, monkeypatch, options, in_main_thread):
    files, table, asked = [tmp_path / "a.ttl", tmp_path / "b.ttl"], Ontology.table, []
    for file, body, space in zip(files, CLASH, (A, B), strict=False):
        file.write_text(turtle(declared(body), space))

    def watched(ontology, name, properties=None):
        if name == "logic":
            asked.append(threading.current_thread() is threading.main_thread())
        return table(ontology, name, properties)

    monkeypatch.setattr(Ontology, "table", watched)
    assert len(storematch.match(*files, **options))
    assert asked == in_main_thread
