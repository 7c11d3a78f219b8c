"""A block matching: two ontologies' entities in disjoint sets, each set about one topic."""

from dataclasses import dataclass, field

from storematch.model.reprs import short_repr


@dataclass(frozen=True)
class Block:
    """The IRIs of both ontologies that are about one topic."""

    source: tuple[str, ...]  # IRIs, sorted
    target: tuple[str, ...]
    label: str = ""  # the names of its most central members

    __repr__ = short_repr

    def __len__(self) -> int:
        return len(self.source) + len(self.target)


@dataclass(frozen=True)
class Branch:
    """A node of a dendrogram. With the entities in the order of the leaves, it is a span of them."""

    start: int
    stop: int
    halves: tuple[int, int] | None = None  # places in the dendrogram, always after the branch's own
    block: int | None = None  # the place of the block that it became

    @property
    def size(self) -> int:
        return self.stop - self.start


Dendrogram = tuple[Branch, ...]  # the root first


@dataclass(frozen=True)
class BlockMatching:
    """Two ontologies divided into blocks."""

    blocks: tuple[Block, ...]
    dendrograms: tuple[Dendrogram, ...] = ()  # one for both ontologies, or one each; they are not stored
    quality: dict[str, float] = field(default_factory=dict, compare=False)  # by measure, where it was judged

    __repr__ = short_repr

    @property
    def largest_share(self) -> float:
        """Of all entities. One giant block holds nearly every true pair, and tells nothing."""
        sizes = [len(block) for block in self.blocks]
        return max(sizes, default=0) / (sum(sizes) or 1)

    @property
    def one_sided(self) -> int:
        """The number of blocks that lack one of the ontologies."""
        return sum(not (block.source and block.target) for block in self.blocks)
