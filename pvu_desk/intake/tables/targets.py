"""What a file's column is taken as."""

from typing import Self

from msgspec import Struct


class Target(Struct, frozen=True, order=True, gc=False):
    """A column of the record, or a helper column. One with no name is not used."""

    name: str = ""
    direction: str = ""  # where the file has such a column for each direction

    def __bool__(self) -> bool:
        return bool(self.name)

    @property
    def key(self) -> str:
        """As the office file remembers it."""
        return f"{self.name}@{self.direction}" if self.direction else self.name

    @classmethod
    def from_key(cls, key: str) -> Self:
        name, _, direction = key.partition("@")
        return cls(name, direction)


UNUSED = Target()
