"""Memory and processor time."""

import re
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from .forms import write_text
from .harness import PUMP_STATION, SCRATCH, TAKT, Figure, Plc, in_background, running, wait_until


def resident_megabytes(plc: Plc) -> float:
    (kibibytes,) = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{plc.pid}/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def processor_seconds(plc: Plc) -> float:
    threads = Path(f"/proc/{plc.pid}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9


def processor_percent(plc: Plc) -> float:
    seconds = 10
    time.sleep(2)
    before = processor_seconds(plc)
    time.sleep(seconds)
    return 100 * (processor_seconds(plc) - before) / seconds


def pump_station_on(line: Path) -> Path:
    folder = shutil.copytree(PUMP_STATION.parent, SCRATCH / "pump-station", dirs_exist_ok=True)
    project = Path(folder) / PUMP_STATION.name
    project.write_text(project.read_text().replace("/dev/ttyUSB0", str(line)))
    return project


def footprint() -> Iterator[Figure]:
    line = SCRATCH / "meter-line"
    with in_background(TAKT, "device", "FCTT", "--serial", line):
        wait_until(line.exists, "the simulated meter")
        with running(pump_station_on(line)) as plc:
            percent = processor_percent(plc)
            if plc.ask("get", "Meter.Valid").strip() != "1":
                raise RuntimeError("the pump station is not polling its meter")
            yield Figure("Processor, pump station", percent, "% of a core", at_most=2)

    with running(PUMP_STATION, "--simulate") as plc:
        yield Figure("Processor, pump station and its simulated meter", processor_percent(plc),
                     "% of a core")
        yield Figure("Resident, pump station", resident_megabytes(plc), "MB", at_most=120)

    with running(write_text(SCRATCH, "plant", 2000)) as plc:
        time.sleep(1)
        yield Figure("Resident, plant 2000", resident_megabytes(plc), "MB", at_most=200)
