"""Whether the PLC's memory, descriptors and threads stay flat."""

import asyncio
import os
from collections.abc import Iterator
from statistics import median

from suite import footprint, harness
from suite.harness import Figure

from . import plant
from .ledger import Failure
from .patience import pause, waiting_for
from .process import Plc

# A client's old connection may still be open beside its new one. The rest are files and requests.
SPARE_DESCRIPTORS = 2 * plant.CLIENTS + 16

GROWTH_MEGABYTES = 2

# In a shorter run, the heap is still finding its size.
SAMPLES_TO_JUDGE = 240


class Resources:
    """Make it when the PLC is at rest: with every link up, and no client."""

    def __init__(self, plc: Plc) -> None:
        self._process = harness.Plc(plc.pid, plc.folder)
        self._megabytes: list[float] = []
        self._at_first = {kind: self._count(kind) for kind in ("fd", "task")}
        self._at_last = self._at_first
        self._most_descriptors = 0

    def _count(self, kind: str) -> int:
        return len(os.listdir(f"/proc/{self._process.pid}/{kind}"))

    async def watch(self) -> None:
        while True:
            try:
                self._megabytes.append(footprint.resident_megabytes(self._process))
                descriptors = self._count("fd")
            except (OSError, ValueError):
                raise Failure("the PLC has ended") from None

            self._most_descriptors = max(self._most_descriptors, descriptors)
            if descriptors > self._at_first["fd"] + SPARE_DESCRIPTORS:
                raise Failure(f"{descriptors} descriptors are open")
            await asyncio.sleep(1)

    async def wait_for_rest(self) -> None:
        async with waiting_for("descriptors and threads to be as few as at the start"):
            while True:
                self._at_last = {kind: self._count(kind) for kind in self._at_first}
                if all(self._at_last[kind] <= first for kind, first in self._at_first.items()):
                    return
                await pause()

    def figures(self) -> Iterator[Figure]:
        for kind, name in (("fd", "Descriptors"), ("task", "Threads")):
            yield Figure(f"{name} at rest, before", self._at_first[kind], "")
            yield Figure(f"{name} at rest, after", self._at_last[kind], "",
                         at_most=self._at_first[kind])
        yield Figure("Descriptors, most", self._most_descriptors, "",
                     at_most=self._at_first["fd"] + SPARE_DESCRIPTORS)

        if quarter := len(self._megabytes) // 4:
            early = median(self._megabytes[quarter:2 * quarter])
            late = median(self._megabytes[-quarter:])
            is_judged = len(self._megabytes) >= SAMPLES_TO_JUDGE
            yield Figure("Resident, second quarter", early, "MB")
            yield Figure("Resident, last quarter", late, "MB",
                         at_most=early + GROWTH_MEGABYTES if is_judged else None)
