"""The phases of a run: rest, stress, rest, and a restart."""

import asyncio
import time
from collections.abc import Iterator
from random import Random

from suite.harness import Figure

from . import disturbances, plant
from .client import Client
from .ledger import Event, Failure, Ledger, Trial, Violation
from .line import Line
from .observer import Observer
from .process import Plc
from .resources import Resources
from .safety import SafetyRun
from .waiting import pause, waiting_for


class Run:
    def __init__(self, plc: Plc, seed: int) -> None:
        self._plc = plc
        self._ledger = ledger = Ledger()
        self._random = Random(seed)
        self._lines = [Line(number, plc.folder, ledger, self._new_random())
                       for number in plant.LINES]
        self._clients = [Client(number, plc.port, ledger, self._new_random())
                         for number in range(1, plant.CLIENTS + 1)]
        self._observer = Observer(plc, ledger)
        self._resources = Resources(plc)
        self._safety = SafetyRun(plc.program, plc.folder / "safety", ledger, self._new_random())
        self._seconds = 0.0

    def _new_random(self) -> Random:
        return Random(self._random.random())

    async def perform(self, seconds: float) -> None:
        for line in self._lines:
            line.plug()
        try:
            async with self._plc.running():
                await self._soak(seconds)
            async with self._plc.running():
                await self._check_mailboxes("after a restart")
        except* Failure as failures:
            for failure in failures.exceptions:
                self._ledger.report(Violation.SERVICE, str(failure))
        finally:
            for line in self._lines:
                line.unplug()

    async def _soak(self, seconds: float) -> None:
        await self._observer.wait_for_every_device()
        await self._resources.note_first_rest()

        await self._stress(seconds)
        if self._ledger.violations:
            return

        for line in self._lines:
            line.is_faulty = False
            line.plug()
        await self._observer.wait_for_every_device()
        await self._resources.wait_for_rest()
        await self._check_mailboxes("at the end")

    async def _stress(self, seconds: float) -> None:
        for line in self._lines:
            line.is_faulty = True

        stop = asyncio.Event()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(
                disturbances.reload(self._plc, self._ledger, self._new_random(), stop))
            tasks.create_task(self._safety.perform(stop))
            for client in self._clients:
                tasks.create_task(client.run())
            endless = [tasks.create_task(work) for work in (
                disturbances.unplug_adapters(self._lines, self._ledger, self._new_random()),
                self._observer.watch_variables(), self._observer.browse(),
                self._resources.watch())]

            await self._wait_until_done(seconds)
            stop.set()
            for client in self._clients:
                client.should_stop = True
            for task in endless:
                task.cancel()

    async def _wait_until_done(self, seconds: float) -> None:
        """Waits until the time is up and every kind of event has happened, or until a violation."""
        started = time.monotonic()
        while self._seconds < seconds and not self._ledger.violations:
            await pause()
            self._seconds = time.monotonic() - started

        async with waiting_for("every kind of event"):
            while len(self._ledger.events) < len(Event) and not self._ledger.violations:
                await pause()
                self._seconds = time.monotonic() - started

    async def _check_mailboxes(self, when: str) -> None:
        for client in self._clients:
            client.check(await self._plc.get([f"Mailboxes[{client.number}].Written"]), when)

    def figures(self) -> Iterator[Figure]:
        yield Figure("Duration", self._seconds, "s")
        for event in Event:
            yield Figure(event.value, self._ledger.events[event], "")
        for trial in Trial:
            yield Figure(trial.value, self._ledger.trials[trial], "")
        yield from self._resources.figures()
        for violation in Violation:
            yield Figure(violation.value, self._ledger.violations[violation], "", at_most=0)
