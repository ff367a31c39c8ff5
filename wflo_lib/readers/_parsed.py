"""What the reader of a format hands back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Parsed(Generic[T]):
    """A file's content, and how the file was understood.

    Each phrase of `interpreted` is a choice that the file did not spell out in our own words, such
    as "'wspd' as the speed". Together they make one note, so that a wrong guess can be seen.
    """

    value: T
    interpreted: Sequence[str] = ()
