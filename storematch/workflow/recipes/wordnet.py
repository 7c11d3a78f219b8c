"""Setting up WordNet for a user whose system has none."""

import hashlib
import io
import shutil
import tarfile
import tempfile
import zlib
from pathlib import Path, PurePosixPath

from storematch.features.wordnet import FILES, SENSES, find_folder, is_wordnet, own_folder
from storematch.formats.downloading import DownloadFailed, download
from storematch.model import InputError, ServiceError
from storematch.runtime.progress import stage

RELEASE = "https://wordnetcode.princeton.edu/3.0/WordNet-3.0.tar.gz"
RELEASE_SHA256 = "640db279c949a88f61f851dd54ebbb22d003f8b90b85267042ef85a3781d3a52"
LARGEST = 50 * 10**6  # bytes of the archive, which has 12 MB, or of a file in it

_BY_HAND = "Fetch the archive another way, and give it as an argument."


def set_up(archive: Path | None = None) -> Path:
    """The folder that has WordNet afterwards. With no archive, a whole copy that is there already will do."""
    if archive is None and (found := find_folder()) and (found / SENSES).is_file():
        return found
    folder, origin = own_folder(), archive or RELEASE
    try:
        with archive.open("rb") if archive else io.BytesIO(_downloaded()) as packed:
            folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
                draft = Path(scratch, "new")
                _unpack(packed, draft)
                if not (is_wordnet(draft) and (draft / SENSES).is_file()):
                    raise InputError(f"{origin} lacks WordNet's database. The right archive is {RELEASE}.")
                if folder.exists():
                    folder.rename(Path(scratch, "old"))
                draft.rename(folder)
    except (tarfile.TarError, EOFError, zlib.error):
        raise InputError(f"{origin} is not a whole tar archive. The right one is {RELEASE}.") from None
    except OSError as error:
        raise InputError(f"Cannot unpack {origin} into {folder}: {error.strerror or error}.") from None
    return folder


def _unpack(packed: io.BufferedIOBase, folder: Path) -> None:
    """Only the files that we know by name, wherever the archive would put them."""
    folder.mkdir()
    with tarfile.open(fileobj=packed) as archive:
        for member in archive:
            name = PurePosixPath(member.name).name
            wanted = name in (*FILES, SENSES, "LICENSE") and member.isfile() and member.size <= LARGEST
            if wanted and (content := archive.extractfile(member)):
                with (folder / name).open("wb") as file:
                    shutil.copyfileobj(content, file)


def _downloaded() -> bytes:
    content = bytearray()
    try:
        with stage("downloading"), download(RELEASE) as (_, chunks):
            for chunk in chunks:
                content += chunk
                if len(content) > LARGEST:
                    break
    except DownloadFailed as error:
        raise ServiceError(f"Cannot download {RELEASE}: {error}. {_BY_HAND}") from None
    if hashlib.sha256(content).hexdigest() != RELEASE_SHA256:
        raise ServiceError(f"What came from {RELEASE} does not have WordNet 3.0's checksum. {_BY_HAND}")
    return bytes(content)
