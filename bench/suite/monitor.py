"""What open pages of the monitor cost the scan."""

import json
import statistics
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from .forms import write_text
from .harness import PUMP_STATION, SCRATCH, Figure, free_port, running, wait_for_port

# As in runtime/web/page: the time between polls, and the rows that a tall window holds.
PERIOD = 0.25
ROWS = 60

VIEWS = ("overview", "logic", "variables", "memory", "modbus")
ROUNDS = 10
SECONDS = 3


class Client(HTTPConnection):
    def __init__(self, port: int) -> None:
        super().__init__("127.0.0.1", port)

    def ask(self, path: str, body: object = None) -> Any:
        self.request("POST" if body else "GET", f"/api/{path}", json.dumps(body) if body else None)
        reply = self.getresponse()
        if reply.status != 200:
            raise RuntimeError(f"{path}: {reply.read().decode()}")
        return json.load(reply)


def visible_names(client: Client) -> list[str]:
    """Enough values to fill the Logic and the Variables view, from all over the program."""
    names: list[str] = []
    parents = [""]
    while parents and len(names) < 10 * ROWS:
        for variable in client.ask(f"variables?parent={parents.pop(0)}")["variables"]:
            has_members = variable["kind"] in ("array", "structure", "block")
            (parents if has_members else names).append(variable["path"])
    return names


def act_as_page(port: int, view: str, names: list[str], closed: threading.Event) -> None:
    values = {"logic": names[::3], "variables": names[-ROWS:]}.get(view)
    with closing(Client(port)) as client:
        newest = 0
        polls = 0
        while not closed.wait(PERIOD):
            client.ask("status")
            if values:
                client.ask("values", {"names": values})
            elif view == "memory":
                client.ask(f"memory?area=D&count={10 * ROWS}")
            elif view == "modbus":
                client.ask("modbus")
            elif polls % 4 == 0:
                trend = client.ask(f"timing?after={newest}")["trend"]
                newest = trend[-1]["number"] if trend else newest
            polls += 1


@contextmanager
def open_pages(port: int, names: list[str]) -> Iterator[None]:
    closed = threading.Event()
    with ThreadPoolExecutor(len(VIEWS)) as pool:
        pages = []
        for view in VIEWS:
            pages.append(pool.submit(act_as_page, port, view, names, closed))
            time.sleep(PERIOD / len(VIEWS))
        try:
            yield
        finally:
            closed.set()
    for page in pages:
        page.result()


def median_of_next_scans(port: int) -> float:
    """In microseconds, from how the PLC's own histogram grows."""
    def histogram() -> dict[float, int]:
        with closing(Client(port)) as client:
            buckets = client.ask("timing")["scan_ns"]["histogram"]
        return {(low + high) / 2000: count for low, high, count in buckets}

    before = histogram()
    time.sleep(SECONDS)
    return statistics.median(duration for duration, count in histogram().items()
                             for _ in range(count - before.get(duration, 0)))


def compare(name: str, project: Path) -> Figure:
    """Short rounds with and without pages take turns, so that a machine's drift hits both."""
    port = free_port()
    with running(project, "--simulate", "--web", port):
        wait_for_port(port)
        with closing(Client(port)) as client:
            names = visible_names(client)

        alone, watched = [], []
        for _ in range(ROUNDS):
            alone.append(median_of_next_scans(port))
            with open_pages(port, names):
                watched.append(median_of_next_scans(port))

    return Figure(f"Median scan with five pages open, {name}", statistics.median(watched), "µs",
                  statistics.median(alone), "no page", at_most=1.05)


def page_cost() -> Iterator[Figure]:
    yield compare("pump station", PUMP_STATION)
    yield compare("plant 2000", write_text(SCRATCH, "plant", 2000))
