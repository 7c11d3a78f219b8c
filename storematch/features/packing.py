"""Features as bytes: an outline in JSON, then arrays in NumPy's format. Reading them runs no code."""

import io
import json
import sys
import zlib
from dataclasses import is_dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

_ATOMS = (type(None), bool, int, float, str)
_COLLECTIONS = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
_CHECKSUM = 4  # bytes


class Unpackable(TypeError):
    """The value holds something that has no form here."""


def pack(value: object) -> bytes:
    arrays: list[NDArray[Any]] = []
    outline = _outline(value, arrays)
    body = io.BytesIO()
    body.write(json.dumps([len(arrays), outline]).encode() + b"\n")
    for array in arrays:
        np.save(body, array, allow_pickle=False)
    return _checksum(body.getbuffer()) + body.getbuffer()


def unpack(content: bytes) -> Any:
    """Raises ValueError if the bytes are not all that `pack` gave."""
    if content[:_CHECKSUM] != _checksum(memoryview(content)[_CHECKSUM:]):
        raise ValueError("The checksum is wrong.")
    body = io.BytesIO(content)
    body.seek(_CHECKSUM)
    try:
        count, outline = json.loads(body.readline())
        return _value(outline, [np.load(body, allow_pickle=False) for _ in range(count)])
    except (LookupError, TypeError, AttributeError, EOFError) as error:
        raise ValueError("The outline is wrong.") from error


def _checksum(body: memoryview) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM)


def _outline(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """Types are compared exactly, as a subclass would come back as its base."""
    kind = type(value)

    def each(parts: Any) -> list[Any]:
        return [_outline(part, arrays) for part in parts]

    if kind in _ATOMS:
        return value
    if kind is np.ndarray and not value.dtype.hasobject:
        arrays.append(value)
        return ["array", len(arrays) - 1]
    if kind is sparse.csr_array:
        return ["sparse", *each((value.data, value.indices, value.indptr)), *map(int, value.shape)]
    if kind is list and set(map(type, value)) <= {str, type(None)}:
        distinct, places = _coded(value)
        return ["texts", distinct, *each([places])]
    if kind in _COLLECTIONS.values():
        return [kind.__name__, *each(value)]
    if kind is dict:
        return ["dict", *each((list(value), list(value.values())))]
    if (
        is_dataclass(kind)
        and hasattr(value, "__dict__")
        and _own_class(kind.__module__, kind.__name__) is kind
    ):
        # With what its public cached properties have worked out by now, such as normalised names.
        fields = kind.__dataclass_fields__
        state = {name: part for name, part in vars(value).items() if name in fields or name[0] != "_"}
        return ["record", kind.__module__, kind.__name__, *each([state])]
    raise Unpackable(kind.__name__)


def _coded(texts: list[str | None]) -> tuple[list[str | None], NDArray[np.int32]]:
    """The distinct texts, and each text's place among them."""
    first_at: dict[str | None, int] = {}
    firsts = np.fromiter(map(first_at.setdefault, texts, range(len(texts))), np.int32, len(texts))
    return list(first_at), np.cumsum(firsts == np.arange(len(texts)), dtype=np.int32)[firsts] - 1


def _value(outline: Any, arrays: list[NDArray[Any]]) -> Any:
    def each(parts: list[Any]) -> list[Any]:
        return [_value(part, arrays) for part in parts]

    match outline:
        case ["array", place]:
            return arrays[place]
        case ["sparse", data, indices, starts, *shape]:
            return sparse.csr_array(tuple(each([data, indices, starts])), shape=tuple(shape))
        case ["texts", distinct, places]:
            return list(map(distinct.__getitem__, _value(places, arrays).tolist()))
        case ["dict", keys, values]:
            return dict(zip(*each([keys, values]), strict=True))
        case ["record", module, name, state]:
            record: object = object.__new__(_own_class(module, name))
            vars(record).update(_value(state, arrays))
            return record
        case [collection, *parts]:
            return _COLLECTIONS[collection](each(parts))
    return outline


def _own_class(module: str, name: str) -> Any:
    """One of storematch's dataclasses that is imported already, or None."""
    found = getattr(sys.modules.get(module), name, None) if module.startswith("storematch.") else None
    return found if isinstance(found, type) and is_dataclass(found) else None
