"""The value that everything exchanges: 16 words that say whose they are, and prove that they are
whole. soak.st has the same rule."""

from collections.abc import Sequence

WORDS = 16


def make(owner: int, serial: int) -> list[int]:
    """Two serial numbers give records that differ in every word but the first."""
    proof = [(257 * owner + (2 * index + 1) * serial) % 0x10000 for index in range(2, WORDS)]
    return [owner, serial, *proof]


def is_whole(words: Sequence[int]) -> bool:
    return list(words) == make(words[0], words[1])


def is_blank(words: Sequence[int]) -> bool:
    return not any(words)


def after(serial: int) -> int:
    """The next serial number. 0 is left to the blank record."""
    return serial % 0xFFFF + 1
