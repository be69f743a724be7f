"""Memory and processor time."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from .forms import write_text
from .harness import PUMP_STATION, SCRATCH, Figure, Plc, running


def resident_megabytes(plc: Plc) -> float:
    (kibibytes,) = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{plc.pid}/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def processor_seconds(plc: Plc) -> float:
    threads = Path(f"/proc/{plc.pid}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9


def footprint() -> Iterator[Figure]:
    seconds = 10
    with running(PUMP_STATION, "--simulate") as plc:
        time.sleep(1)
        before = processor_seconds(plc)
        time.sleep(seconds)
        used = processor_seconds(plc) - before
        yield Figure("Processor, pump station with its simulator", 100 * used / seconds,
                     "% of a core", at_most=2)
        yield Figure("Resident, pump station", resident_megabytes(plc), "MB", at_most=120)

    with running(write_text(SCRATCH, "plant", 2000)) as plc:
        time.sleep(1)
        yield Figure("Resident, plant 2000", resident_megabytes(plc), "MB", at_most=200)
