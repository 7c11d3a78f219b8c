"""The files of a model, in a folder or on the Hugging Face hub."""

import json
from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path
from typing import Any

from storematch.model import InputError, ServiceError


class ModelFiles:
    def __init__(self, model: str) -> None:
        self.name, self._folder = model, Path(model).expanduser()
        self.is_local = self._folder.is_dir()

    def required(self, *names: str) -> Path:
        if (found := self.find(*names)) is None:
            raise InputError(f"The model {self.name} has no {' or '.join(names)}.")
        return found

    def find(self, *names: str) -> Path | None:
        """The first of these files that the model has. The hub is asked only if none is here already."""
        if self.is_local:
            return next((self._folder / name for name in names if (self._folder / name).is_file()), None)
        return self._from_hub(names)

    def text(self, name: str) -> str:
        """Empty if the model has no such file."""
        path = self.find(name)
        try:
            return path.read_text("utf-8-sig", errors="replace") if path else ""
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None

    def settings(self, name: str, shape: type = dict) -> Any:
        """A JSON file's content; empty if the model has no such file."""
        try:
            content = json.loads(self.text(name)) if self.find(name) else shape()
        except (ValueError, RecursionError) as error:
            raise InputError(f"Cannot read {name} of the model {self.name}: {error}.") from None
        if not isinstance(content, shape):
            raise InputError(f"Cannot read {name} of the model {self.name}: it holds no {shape.__name__}.")
        return content

    def _from_hub(self, names: Sequence[str]) -> Path | None:
        from huggingface_hub import errors, hf_hub_download, try_to_load_from_cache

        failure: Exception | None = None
        try:
            cached = {name: try_to_load_from_cache(self.name, name) for name in names}
            if path := next((path for path in cached.values() if isinstance(path, str)), None):
                return Path(path)
            for name in [name for name in names if cached[name] is None]:  # the others are known to be absent
                try:
                    return Path(hf_hub_download(self.name, name))
                except errors.RepositoryNotFoundError:
                    raise
                except (errors.EntryNotFoundError, OSError) as error:
                    failure = failure if _is_absent(error) else error
        except (errors.HFValidationError, errors.RepositoryNotFoundError):
            raise InputError(
                f"'{self.name}' is neither a folder nor a model on the Hugging Face hub."
            ) from None
        if failure:
            raise ServiceError(
                f"Cannot download {names[0]} of the model {self.name}: {failure} Name a folder that holds it."
            )
        return None


def _is_absent(error: Exception) -> bool:
    """Not merely out of reach. Where a mirror answers, the status is on the error's cause."""
    responses = (getattr(each, "response", None) for each in (error, error.__cause__))
    return any(getattr(response, "status_code", None) == HTTPStatus.NOT_FOUND for response in responses)
