"""A folder of alignment files that knows what each was made from."""

import hashlib
from contextlib import suppress
from pathlib import Path

from storematch.features.code_digest import digest_of
from storematch.formats.alignments.io import output_format, write_alignment
from storematch.formats.files import check_writable, written_whole
from storematch.model import Alignment, InputError
from storematch.model.errors import warn

DEFAULT_FORMAT = "alignment"
STAMPS = ".storematch"


class OutputFolder:
    def __init__(self, path: str | Path, format: str | None, annotate: bool) -> None:
        self._path, self._annotate = Path(path), annotate
        self._format = output_format(path, format or DEFAULT_FORMAT)
        try:
            (self._path / STAMPS).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot use {path} as a folder for the results: {error.strerror}.") from None
        check_writable(self._path / STAMPS / "stamp")

    def file(self, name: str) -> Path:
        return self._path / (name + self._format.extensions[0])

    def count_if_current(self, name: str, inputs: str) -> int | None:
        """The number of correspondences, if the file is just as it was written for these inputs."""
        with suppress(OSError, ValueError):
            stamp, count, *_ = self._stamp_file(name).read_text("ascii").split()
            if stamp == self._stamp(name, inputs):
                return int(count)
        return None

    def write(self, name: str, alignment: Alignment, inputs: str) -> None:
        is_foreign = self._is_foreign(name)
        write_alignment(alignment, self.file(name), format=self._format.name, annotate=self._annotate)
        if is_foreign:
            warn(f"Replaced {self.file(name)}, which was edited or came from elsewhere.")
        with written_whole(self._stamp_file(name)) as file:
            file.write(f"{self._stamp(name, inputs)} {len(alignment)} {self._digest(name)}\n".encode())

    def _is_foreign(self, name: str) -> bool:
        """Whether there is a file that is not as a batch left it. An older stamp has no digest to tell by."""
        try:
            return self._stamp_file(name).read_text("ascii").split()[2:] not in ([], [self._digest(name)])
        except (OSError, ValueError):
            return self.file(name).exists()

    def _stamp_file(self, name: str) -> Path:
        return self._path / STAMPS / f"{self.file(name).name}.stamp"

    def _stamp(self, name: str, inputs: str) -> str:
        return digest_of(inputs, self._annotate, self._digest(name))

    def _digest(self, name: str) -> str:
        return hashlib.sha256(self.file(name).read_bytes()).hexdigest()
