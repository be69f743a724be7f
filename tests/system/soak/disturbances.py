"""What people do to a running plant: they unplug adapters, and change the program."""

import asyncio
import itertools
from random import Random

from .ledger import Event, Failure, Ledger
from .line import Line
from .process import Plc
from .waiting import pause, waiting_for


async def wait_until_polled(line: Line) -> None:
    async with waiting_for(f"a request on line {line.number}"):
        while not line.requests_since_plugged:
            await pause()


async def unplug_adapters(lines: list[Line], ledger: Ledger, random: Random) -> None:
    while True:
        await asyncio.sleep(random.uniform(0.5, 4))
        line = random.choice(lines)
        line.unplug()
        ledger.count(Event.UNPLUG)

        await asyncio.sleep(random.choice((0, 0.1, 0.5, 2)))
        line.plug()
        await wait_until_polled(line)


async def reload(plc: Plc, ledger: Ledger, random: Random, stop: asyncio.Event) -> None:
    """Reloads a bad project, and then the next revision of the good one, until `stop` is set."""
    for revision in itertools.count(1):
        plc.project.write_text(plc.project.read_text().replace("Inspect(", "Misspelt("))
        if (await plc.send("reload"))["ok"]:
            raise Failure("a project with errors was loaded")
        ledger.count(Event.REFUSAL)

        plc.write_project(revision)
        await plc.ask("reload")
        ledger.count(Event.RELOAD)

        try:
            await asyncio.wait_for(stop.wait(), random.uniform(2, 8))
            return
        except TimeoutError:
            continue
