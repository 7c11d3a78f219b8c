"""A model from the Hugging Face hub or from a folder, run on the CPU."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from storematch.model import InputError, ServiceError
from storematch.model.errors import missing_extra
from storematch.model.progress import tracked

Vectors = NDArray[np.float32]
Network = Callable[[NDArray[np.int64]], Vectors]

MOST_TOKENS = 64
TOKENS_AT_ONCE = 1024
_WEIGHTS = ("onnx/model.onnx", "model.onnx", "model.safetensors")


class Encoder:
    def __init__(self, model: str, jobs: int) -> None:
        if not all(map(find_spec, ("huggingface_hub", "onnxruntime", "safetensors", "tokenizers"))):
            raise missing_extra("Matching by embeddings", "neural")
        self._model, self._jobs = model, jobs
        self._tokenizer = self._required("tokenizer.json")
        self._weights = self._required(*_WEIGHTS)

    @property
    def identity(self) -> str:
        """It changes when the model does."""
        files = (path.resolve() for path in (self._tokenizer, self._weights))
        return " ".join(f"{path} {path.stat().st_size} {path.stat().st_mtime_ns}" for path in files)

    def encode(self, texts: Sequence[str]) -> Vectors:
        """One row of length 1 per text: the mean of its tokens' vectors."""
        by_length: dict[int, list[int]] = defaultdict(list)  # so that no batch needs padding
        ids = self._token_ids(texts)
        for place, tokens in enumerate(ids):
            by_length[len(tokens)].append(place)
        batches = [
            places[start : start + TOKENS_AT_ONCE // length]
            for length, places in by_length.items()
            for start in range(0, len(places), TOKENS_AT_ONCE // length)
        ]
        means = [
            self._network(np.array([ids[p] for p in batch])).mean(axis=1)
            for batch in tracked("embedding", batches)
        ]
        vectors: Vectors = np.concatenate(means)[np.argsort(np.concatenate(batches))]
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors

    def _token_ids(self, texts: Sequence[str]) -> list[list[int]]:
        from tokenizers import Tokenizer, Truncation

        try:
            tokenizer = Tokenizer.from_file(str(self._tokenizer)).compile()
        except Exception as error:  # the library raises bare exceptions
            raise InputError(f"Cannot read {self._tokenizer}: {error}") from None
        encodings = tokenizer.encode_batch(
            list(texts), padding=None, truncation=Truncation(max_length=MOST_TOKENS)
        )
        return [encoding.ids for encoding in encodings]

    @cached_property
    def _network(self) -> Network:
        if self._weights.suffix != ".onnx":
            config = json.loads(self._required("config.json").read_text("utf-8"))
            if config.get("model_type") != "bert":
                raise InputError(
                    f"The model {self._model} is no BERT. Export it to ONNX, and name that folder."
                )
        try:
            if self._weights.suffix == ".onnx":
                return _onnx(self._weights, self._jobs)
            from storematch.matchers.embeddings.bert import Bert

            return Bert(self._weights, config)
        except Exception as error:  # as above
            raise InputError(f"Cannot read {self._weights}: {error}") from None

    def _required(self, *names: str) -> Path:
        """The first of these files that the model has. The hub is asked only if none is here already."""
        folder = Path(self._model).expanduser()
        if folder.is_dir():
            found = next((folder / name for name in names if (folder / name).is_file()), None)
        else:
            found = self._from_hub(names)
        if found is None:
            raise InputError(f"The model {self._model} has no {' or '.join(names)}.")
        return found

    def _from_hub(self, names: Sequence[str]) -> Path | None:
        from huggingface_hub import errors, hf_hub_download, try_to_load_from_cache

        try:
            for name in names:
                if isinstance(cached := try_to_load_from_cache(self._model, name), str):
                    return Path(cached)
            failure: Exception | None = None
            for name in names:
                try:
                    return Path(hf_hub_download(self._model, name))
                except errors.RepositoryNotFoundError:
                    raise
                except (errors.EntryNotFoundError, OSError) as error:
                    failure = error
        except (errors.HFValidationError, errors.RepositoryNotFoundError):
            raise InputError(
                f"'{self._model}' is neither a folder nor a model on the Hugging Face hub."
            ) from None
        if isinstance(failure, OSError):
            raise ServiceError(
                f"Cannot download the model {self._model}: {failure} Name a folder that holds it."
            )
        return None


def _onnx(weights: Path, jobs: int) -> Network:
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = jobs, 3
    session = onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])

    def run(ids: NDArray[np.int64]) -> Vectors:
        known = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        states: Vectors = session.run(
            None, {given.name: known[given.name] for given in session.get_inputs()}
        )[0]
        return states

    return run
