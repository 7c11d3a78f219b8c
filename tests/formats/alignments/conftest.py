import pytest

from storematch.formats.alignments.io import read_alignment, write_alignment
from storematch.model import Alignment


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("alignments")


@pytest.fixture(scope="session")
def read(folder):
    """Reads text or bytes from a file whose name tells nothing."""

    def from_content(content):
        (folder / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_alignment(folder / "input")

    return from_content


@pytest.fixture(scope="session")
def written(folder):
    def to_file(alignment, extension, **options):
        alignment = alignment if isinstance(alignment, Alignment) else Alignment(tuple(alignment))
        write_alignment(alignment, folder / f"output{extension}", **options)
        return folder / f"output{extension}"

    return to_file


@pytest.fixture(scope="session")
def round_trip(written):
    return lambda *arguments, **options: read_alignment(written(*arguments, **options))
