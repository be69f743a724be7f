"""Looks at the PLC from outside, as an engineer does: by the control socket, and by the monitor."""

import asyncio
import json
import time

from . import plant, record, waiting
from .ledger import Event, Failure, Ledger
from .process import Plc
from .waiting import pause

PAGES = ("/", "/healthz", "/metrics", "/api/status", "/api/timing", "/api/modbus",
         "/api/variables?search=Record", "/api/logic?task=Main", "/api/logic?instance=Checker")


class Observer:
    def __init__(self, plc: Plc, ledger: Ledger) -> None:
        self._plc = plc
        self._ledger = ledger
        self._serials = dict.fromkeys(plant.READS, 0)
        self._changed = dict.fromkeys(plant.READS, time.monotonic())

    async def watch_variables(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(0.5)

    async def look(self) -> None:
        """Checks what the program has found, and what has come from the devices."""
        names = ["SuspectPlace", "Suspect", *(point.variable for point in plant.READS)]
        place, *words = await self._plc.get(names)
        suspect, *records = (words[i:i + record.WORDS] for i in range(0, len(words), record.WORDS))
        self._ledger.check_record(suspect, place, "a variable that the program inspected")

        now = time.monotonic()
        for point, found in zip(plant.READS, records, strict=True):
            self._ledger.check_record(found, point.owner, point.variable)
            if found[1] != self._serials[point]:
                self._serials[point], self._changed[point] = found[1], now
            elif now - self._changed[point] > waiting.TIMEOUT_SECONDS:
                raise Failure(f"{point.variable} has not changed for {waiting.TIMEOUT_SECONDS} s")

    async def wait_for_every_device(self) -> None:
        await self.look()
        since = time.monotonic()
        while min(self._changed.values()) < since:
            await pause()
            await self.look()

    async def browse(self) -> None:
        while True:
            for page in PAGES:
                await self._fetch(page)
                await self._check_shown_values()
                await asyncio.sleep(0.25)

    async def _check_shown_values(self) -> None:
        point = plant.READS[self._ledger.events[Event.PAGE] // 2 % len(plant.READS)]
        names = [f"{point.variable}[{index}]" for index in range(record.WORDS)]
        shown = json.loads(await self._fetch("/api/values?name=" + "&name=".join(names)))
        if shown["errors"]:
            raise Failure(f"the monitor cannot show {shown['errors']}")

        words = [int(shown["values"][name]) for name in names]
        self._ledger.check_record(words, point.owner, f"{point.variable} in the monitor")

    async def _fetch(self, page: str) -> bytes:
        body = await self._plc.fetch(page)
        self._ledger.count(Event.PAGE)
        return body
