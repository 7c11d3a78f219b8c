"""A model from the Hugging Face hub or from a folder, run on the CPU."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from storematch.matchers.lexical.embeddings.files import ModelFiles
from storematch.matchers.lexical.embeddings.pooling import POOLINGS, Vectors
from storematch.matchers.lexical.embeddings.usage import AUTO, usage_of
from storematch.model import InputError
from storematch.model.errors import missing_extra
from storematch.runtime.progress import tracked

Network = Callable[[NDArray[np.int64]], Vectors]

MOST_TOKENS = 64
TOKENS_AT_ONCE = 1024
_WEIGHTS = ("onnx/model.onnx", "model.onnx", "model.safetensors")
_OF_TOKENS = ("last_hidden_state", "token_embeddings")
_PLAIN_BERT = {"hidden_act": "gelu", "position_embedding_type": "absolute"}


class Encoder:
    def __init__(self, model: str, jobs: int, pooling: str = AUTO, prefix: str = AUTO) -> None:
        if not all(map(find_spec, ("huggingface_hub", "onnxruntime", "safetensors", "tokenizers"))):
            raise missing_extra("Matching by embeddings", "neural")
        self._model, self._jobs, self._files = model, jobs, ModelFiles(model)
        self._tokenizer = self._files.required("tokenizer.json")
        self.usage = usage_of(self._files, pooling, prefix)  # before the large download
        self._weights = self._files.required(*_WEIGHTS)

    @property
    def identity(self) -> str:
        """It changes when the model or its usage does."""
        files = (path.resolve() for path in (self._tokenizer, self._weights))
        stamps = (f"{path} {path.stat().st_size} {path.stat().st_mtime_ns}" for path in files)
        return " ".join([*stamps, repr(self.usage)])

    def encode(self, texts: Sequence[str]) -> Vectors:
        """One row of length 1 per text."""
        by_length: dict[int, list[int]] = defaultdict(list)  # so that no batch needs padding
        usage = self.usage
        bare, *ids = self._token_ids([usage.prefix, *(usage.prefix + text for text in texts)])
        if len(bare) > MOST_TOKENS:
            raise InputError(f"The prefix for the model {self._model} is longer than {MOST_TOKENS} tokens.")
        skipped = len(bare) - 1 if usage.prefix and not usage.pools_prefix else 0  # less its closing token
        for place, tokens in enumerate(ids):
            by_length[len(tokens)].append(place)
        batches = [
            places[start : start + TOKENS_AT_ONCE // length]
            for length, places in by_length.items()
            for start in range(0, len(places), TOKENS_AT_ONCE // length)
        ]
        pooled = [
            self._pooled(np.array([ids[p] for p in batch]), skipped)
            for batch in tracked("embedding", batches)
        ]
        vectors: Vectors = np.concatenate(pooled)[np.argsort(np.concatenate(batches))]
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors

    def _pooled(self, ids: NDArray[np.int64], skipped: int) -> Vectors:
        network = self._network
        try:
            states = network(ids)
        except Exception as error:  # onnxruntime's own, or a missing input or weight
            raise InputError(f"Cannot run the model {self._model}: {error!r}") from None
        if states.ndim != 3 or states.shape[:2] != ids.shape:
            raise InputError(
                f"The model {self._model} gives no vector for each token, so none can be pooled."
            )
        skipped = min(skipped, ids.shape[1] - 1)
        return np.concatenate([POOLINGS[mode](states, skipped) for mode in self.usage.pooling], axis=1)

    def _token_ids(self, texts: Sequence[str]) -> list[list[int]]:
        from tokenizers import Tokenizer, Truncation

        try:
            tokenizer = Tokenizer.from_file(str(self._tokenizer)).compile()
        except Exception as error:  # the library raises bare exceptions
            raise InputError(f"Cannot read {self._tokenizer}: {error}") from None
        most = MOST_TOKENS * (2 if self.usage.prefix else 1)  # a prefix must not crowd out the name
        encodings = tokenizer.encode_batch(
            [text.lower() if self.usage.lower_case else text for text in texts],
            padding=None,
            truncation=Truncation(max_length=most),
        )
        return [encoding.ids for encoding in encodings]

    @cached_property
    def _network(self) -> Network:
        if self._weights.suffix != ".onnx":
            config = self._files.settings(self._files.required("config.json").name)
            if config.get("model_type") != "bert" or any(
                config.get(k, v) != v for k, v in _PLAIN_BERT.items()
            ):
                raise InputError(
                    f"The model {self._model} is no plain BERT. Export it to ONNX, and name that folder."
                )
        try:
            if self._weights.suffix == ".onnx":
                return _onnx(self._weights, self._jobs)
            from storematch.matchers.lexical.embeddings.bert import Bert

            return Bert(self._weights, config)
        except Exception as error:  # as above
            raise InputError(f"Cannot read {self._weights}: {error}") from None


def _onnx(weights: Path, jobs: int) -> Network:
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = jobs, 3
    session = onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])

    outputs = [output.name for output in session.get_outputs()]
    of_tokens = next((name for name in outputs if name in _OF_TOKENS), outputs[0])

    def run(ids: NDArray[np.int64]) -> Vectors:
        known = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        known["position_ids"] = np.ones_like(ids).cumsum(axis=1) - 1
        states: Vectors = session.run(
            [of_tokens], {given.name: known[given.name] for given in session.get_inputs()}
        )[0]
        return states

    return run
