"""The value that all parties exchange: an owner, a serial number, and 14 check words that show
whether the record is torn. soak.st has the same rule."""

from collections.abc import Sequence

WORDS = 16


def make(owner: int, serial: int) -> list[int]:
    """Two serial numbers give records that differ in every word but the first."""
    check_words = [(257 * owner + (2 * index + 1) * serial) % 0x10000 for index in range(2, WORDS)]
    return [owner, serial, *check_words]


def is_whole(words: Sequence[int]) -> bool:
    return list(words) == make(words[0], words[1])


def is_blank(words: Sequence[int]) -> bool:
    return not any(words)


def after(serial: int) -> int:
    """The next serial number. 0 is left to the blank record."""
    return serial % 0xFFFF + 1
