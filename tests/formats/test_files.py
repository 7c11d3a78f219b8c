import io
import os
import stat
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storematch.formats.files import check_writable, from_spreadsheet_text, spreadsheet_text, written_whole
from storematch.model import InputError


def write(path, content=b"new"):
    with written_whole(path) as file:
        file.write(content)


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    write(path := tmp_path / "out", b"old")
    with pytest.raises(KeyboardInterrupt), written_whole(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_link_stays_a_link_and_permissions_stay(tmp_path):
    write(real := tmp_path / "real", b"old")
    real.chmod(0o640)
    (link := tmp_path / "link").symlink_to(real)
    write(link)
    assert (link.is_symlink(), real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (True, b"new", 0o640)


def test_a_new_file_has_the_usual_permissions(tmp_path):
    write(tmp_path / "ours")
    (tmp_path / "usual").touch()
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.parametrize("path", ["-", "/dev/stdout"])
def test_standard_output(capfd, path):
    with written_whole(path) as file, io.TextIOWrapper(file) as text:
        text.write("new")
    assert capfd.readouterr().out == "new"


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    (writer := threading.Thread(target=write, args=[pipe], daemon=True)).start()
    assert pipe.read_bytes() == b"new"
    writer.join()
    assert pipe.is_fifo()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk():
    with pytest.raises(InputError, match="the disk is full"):
        write("/dev/full")


@pytest.mark.parametrize(
    ("name", "message"), [("gone/out", "no folder"), (".", "is a folder"), ("x" * 300, "long")]
)
def test_places_that_cannot_be_written(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_writable(tmp_path / name)


@given(st.text("'=+-@\t\r a1"))
def test_text_stays_text_and_comes_back(text):
    assert not spreadsheet_text(text).startswith(("=", "@", "\t", "\r"))
    assert from_spreadsheet_text(spreadsheet_text(text)) == text


def test_a_number_stays_a_number():
    assert [spreadsheet_text(cell) for cell in ("-0.5", "-a", "-1+A1")] == ["-0.5", "'-a", "'-1+A1"]
