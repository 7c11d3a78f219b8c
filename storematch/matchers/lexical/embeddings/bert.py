"""A BERT encoder's forward pass in numpy, for models that are published as safetensors alone.

It spares users PyTorch, which is several gigabytes to install.
"""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

Array = NDArray[np.float32]


class Bert:
    def __init__(self, weights: Path, config: dict[str, Any]) -> None:
        loaded = load_file(weights).items()
        self._weights = {name.removeprefix("bert."): w.astype(np.float32, copy=False) for name, w in loaded}
        self._layers, self._heads = config["num_hidden_layers"], config["num_attention_heads"]
        self._epsilon = config["layer_norm_eps"]

    def __call__(self, ids: NDArray[np.int64]) -> Array:
        """A vector for each token of texts that are all of one length."""
        texts, length = ids.shape
        words, places, types = (
            self._weights[f"embeddings.{n}_embeddings.weight"] for n in ("word", "position", "token_type")
        )
        state = self._normed(
            (words[ids] + places[:length] + types[0]).reshape(texts * length, -1), "embeddings"
        )
        for number in range(self._layers):
            layer = f"encoder.layer.{number}"
            attended = self._linear(self._attention(state, layer, texts), f"{layer}.attention.output.dense")
            state = self._normed(state + attended, f"{layer}.attention.output")
            inner = _gelu(self._linear(state, f"{layer}.intermediate.dense"))
            state = self._normed(state + self._linear(inner, f"{layer}.output.dense"), f"{layer}.output")
        return state.reshape(texts, length, -1)

    def _attention(self, state: Array, layer: str, texts: int) -> Array:
        width = state.shape[1] // self._heads
        query, key, value = (
            self._linear(state, f"{layer}.attention.self.{part}")
            .reshape(texts, -1, self._heads, width)
            .swapaxes(1, 2)
            for part in ("query", "key", "value")
        )
        logits = query @ key.swapaxes(2, 3) / np.float32(width**0.5)
        weights = np.exp(logits - logits.max(axis=-1, keepdims=True))
        mixed: Array = (weights / weights.sum(axis=-1, keepdims=True)) @ value
        return mixed.swapaxes(1, 2).reshape(state.shape)

    def _linear(self, state: Array, name: str) -> Array:
        mapped: Array = state @ self._weights[f"{name}.weight"].T + self._weights[f"{name}.bias"]
        return mapped

    def _normed(self, state: Array, name: str) -> Array:
        centred = state - state.mean(axis=1, keepdims=True)
        centred /= np.sqrt(np.square(centred).mean(axis=1, keepdims=True) + self._epsilon)
        normed: Array = (
            centred * self._weights[f"{name}.LayerNorm.weight"] + self._weights[f"{name}.LayerNorm.bias"]
        )
        return normed


def _gelu(x: Array) -> Array:
    """The tanh form: within 0.001 of the exact one, and many times faster in numpy."""
    activated: Array = 0.5 * x * (1 + np.tanh(0.7978846 * x * (1 + 0.044715 * x * x)))
    return activated
