"""Whether the PLC's memory, descriptors and threads stay flat."""

import asyncio
import os
from collections.abc import Iterator
from statistics import median

from suite import footprint, harness
from suite.harness import Figure

from . import plant
from .ledger import Failure
from .process import Plc
from .waiting import pause, waiting_for

# By their folders in /proc.
KINDS = {"fd": "Descriptors", "task": "Threads"}

# A client's old connection may still be open beside its new one. The rest are files and requests.
SPARE_DESCRIPTORS = 2 * plant.CLIENTS + 16

GROWTH_MEGABYTES = 2

# In a shorter run, the heap has not reached its steady size.
MIN_SAMPLES = 240


class Resources:
    """The PLC is at rest when every link is up, and it has no client."""

    def __init__(self, plc: Plc) -> None:
        self._plc = plc
        self._megabytes: list[float] = []
        self._at_first: dict[str, int] = {}
        self._at_last: dict[str, int] = {}
        self._most_descriptors = 0

    def _count(self, kind: str) -> int:
        return len(os.listdir(f"/proc/{self._plc.pid}/{kind}"))

    async def _count_at_rest(self) -> dict[str, int]:
        # The monitor closes finished connections only when a new one comes, so one is always open.
        await self._plc.fetch("/healthz")
        await pause()
        return {kind: self._count(kind) for kind in KINDS}

    async def note_first_rest(self) -> None:
        self._at_first = self._at_last = await self._count_at_rest()

    async def watch(self) -> None:
        process = harness.Plc(self._plc.pid, self._plc.folder)
        while True:
            try:
                self._megabytes.append(footprint.resident_megabytes(process))
                descriptors = self._count("fd")
            except (OSError, ValueError):
                raise Failure("the PLC has ended") from None

            self._most_descriptors = max(self._most_descriptors, descriptors)
            if descriptors > self._at_first["fd"] + SPARE_DESCRIPTORS:
                raise Failure(f"{descriptors} descriptors are open")
            await asyncio.sleep(1)

    async def wait_for_rest(self) -> None:
        async with waiting_for("descriptors and threads to be as few as at the start"):
            self._at_last = await self._count_at_rest()
            while any(self._at_last[kind] > self._at_first[kind] for kind in KINDS):
                self._at_last = await self._count_at_rest()

    def figures(self) -> Iterator[Figure]:
        if not self._at_first:
            return

        for kind, name in KINDS.items():
            yield Figure(f"{name} at rest, before", self._at_first[kind], "")
            yield Figure(f"{name} at rest, after", self._at_last[kind], "",
                         at_most=self._at_first[kind])
        yield Figure("Descriptors, most", self._most_descriptors, "",
                     at_most=self._at_first["fd"] + SPARE_DESCRIPTORS)

        if quarter := len(self._megabytes) // 4:
            early = median(self._megabytes[quarter:2 * quarter])
            late = median(self._megabytes[-quarter:])
            is_checked = len(self._megabytes) >= MIN_SAMPLES
            yield Figure("Resident, second quarter", early, "MB")
            yield Figure("Resident, last quarter", late, "MB",
                         at_most=early + GROWTH_MEGABYTES if is_checked else None)
