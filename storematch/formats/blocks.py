"""A block matching as JSON: {"blocks": [{"source": [IRI, ...], "target": [IRI, ...]}]}."""

import json
from collections import Counter
from pathlib import Path

from storematch.formats.files import FilePath, check_writable, is_standard_stream, written_whole
from storematch.formats.nesting import load_json
from storematch.model import InputError
from storematch.model.blocks import Block, BlockMatching

MOST_BYTES = 200 * 10**6

_SHAPE = 'It must look like {"blocks": [{"source": [IRI, ...], "target": [IRI, ...]}]}.'


def check_blocks_output(path: FilePath) -> None:
    if not is_standard_stream(path) and Path(path).suffix.lower() != ".json":
        raise InputError(f"Cannot write blocks to {path}: the name must end in .json.")
    check_writable(path)


def write_blocks(matching: BlockMatching, path: FilePath) -> None:
    check_blocks_output(path)
    blocks = [{"source": block.source, "target": block.target} for block in matching.blocks]
    with written_whole(path) as file:
        file.write(json.dumps({"blocks": blocks}, indent=2, ensure_ascii=False).encode() + b"\n")


def read_blocks_file(path: FilePath) -> BlockMatching:
    document = _parsed(path)
    listed = document.get("blocks") if isinstance(document, dict) else None
    if not isinstance(listed, list) or not listed:
        raise InputError(f"{path} has no blocks. {_SHAPE}")
    blocks = [_block(entry, f"Block {number} of {path}") for number, entry in enumerate(listed, 1)]
    for side in ([b.source for b in blocks], [b.target for b in blocks]):
        for iri, count in Counter(iri for members in side for iri in members).items():
            if count > 1:
                raise InputError(f"{path} has {iri} in {count} blocks. Keep it in one.")
    return BlockMatching(tuple(blocks))


def _parsed(path: FilePath) -> object:
    try:
        with open(path, "rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise InputError(f"{path} has more than {MOST_BYTES:,} bytes, too many for a file of blocks.")
        return load_json(str(path), content)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8. Save the file as UTF-8.") from None
    except ValueError as error:
        raise InputError(f"{path} is not JSON: {error}. {_SHAPE}") from None


def _block(entry: object, place: str) -> Block:
    sides = []
    for side in ("source", "target"):
        members = entry.get(side) if isinstance(entry, dict) else None
        if not isinstance(members, list) or not all(isinstance(iri, str) for iri in members):
            raise InputError(f'{place} has no list of IRIs under "{side}". {_SHAPE}')
        sides.append(tuple(sorted({iri.strip() for iri in members})))
    return Block(sides[0], sides[1])
