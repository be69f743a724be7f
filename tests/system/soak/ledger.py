"""What has happened in a run, and what has gone wrong."""

import sys
import time
from collections import Counter
from collections.abc import Sequence
from enum import Enum

from . import record


class Event(Enum):
    WRITE = "Acknowledged writes"
    RECORD = "Records checked"
    CONNECTION = "Connections"
    STALL = "Clients that stalled"
    VANISH = "Clients that vanished"
    REQUEST = "Serial requests"
    DROP = "Replies dropped"
    CORRUPTION = "Replies corrupted"
    DELAY = "Replies sent after the timeout"
    SPLIT = "Replies split"
    ACKNOWLEDGE = "Replies sent after exception 05"
    UNPLUG = "Adapters unplugged"
    RELOAD = "Reloads"
    REFUSAL = "Bad projects refused"
    PAGE = "Monitor requests"


class Trial(Enum):
    """What happens to the second PLC. Each takes seconds, so a short run has only some."""

    ROUND = "Rounds of the second PLC"
    STOP = "STOPs"
    FAULT = "FAULTs"
    HANG = "Scan threads held"
    REMOVAL = "Reloads that remove the outputs"
    BLOCKED_LOG = "Logs blocked"
    SILENT_ADDRESS = "Drives silent for one address"
    SILENT_VALUE = "Drives silent for one safe value"
    DOUBLED = "Drives that double their replies"
    RESTART = "Drives restarted"
    HUNG_CONNECTION = "Connections hung"
    CLOSED_CONNECTION = "Connections closed after each reply"


class Violation(Enum):
    UNSAFE = "Outputs left on, or back on"
    SETTING = "Settings lost, or written too often"
    LOST = "Lost writes"
    TORN = "Torn values"
    MISPLACED = "Values in the wrong variable"
    SERVICE = "Failures of service"


class Failure(Exception):
    """The PLC did not do what it was asked, so the run cannot go on."""


class Ledger:
    def __init__(self) -> None:
        self.events: Counter[Event] = Counter()
        self.trials: Counter[Trial] = Counter()
        self.violations: Counter[Violation] = Counter()
        self._started = time.monotonic()
        self._overdue: set[tuple[int, int]] = set()

    def count(self, event: Event) -> None:
        self.events[event] += 1

    def report(self, violation: Violation, what: str) -> None:
        self.violations[violation] += 1
        print(f"{time.monotonic() - self._started:.1f} s: {violation.value}: {what}",
              file=sys.stderr)

    def note_overdue(self, words: Sequence[int]) -> None:
        """Notes a reply so late that RTU cannot tell it from the reply to the next request."""
        self._overdue.add((words[0], words[1]))

    def check_record(self, words: Sequence[int], owner: int, where: str) -> None:
        """Checks a record that was found in a place of `owner`."""
        self.count(Event.RECORD)
        if not record.is_whole(words):
            self.report(Violation.TORN, f"{where} holds {list(words)}")
        elif record.is_blank(words) or (words[0], words[1]) in self._overdue:
            return
        elif words[0] != owner:
            self.report(Violation.MISPLACED, f"{where} holds a record of {words[0]}, not {owner}")
