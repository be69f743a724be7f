"""What all benchmarks share: figures, child processes, and a PLC to measure."""

import json
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TAKT = ROOT / "build" / "takt"
TOOLS = ROOT / "build" / "bench"
SCRATCH = TOOLS / "scratch"
PUMP_STATION = ROOT / "projects" / "pump-station" / "pump-station.xml"


@dataclass
class Figure:
    """A measurement. Its limits apply to the ratio if there is a baseline, else to the value."""

    name: str
    value: float
    unit: str
    baseline: float | None = None
    baseline_name: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def compared(self) -> float:
        return self.value if self.baseline is None else self.value / self.baseline

    @property
    def is_met(self) -> bool:
        return ((self.at_most is None or self.compared <= self.at_most)
                and (self.at_least is None or self.compared >= self.at_least))


def output_of(*command: object) -> str:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@contextmanager
def in_background(*command: object) -> Iterator["subprocess.Popen[bytes]"]:
    with open(SCRATCH / "background.log", "ab") as log:
        process = subprocess.Popen([str(part) for part in command], stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(holds: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 120
    while not holds():
        if time.monotonic() > deadline:
            raise RuntimeError(f"gave up waiting for {what}; see {SCRATCH / 'background.log'}")
        time.sleep(0.05)


def wait_for_port(port: int) -> None:
    def accepts() -> bool:
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    wait_until(accepts, f"port {port}")


def project_file(name: str, elements: str) -> Path:
    path = SCRATCH / f"{name}.xml"
    path.write_text(f'<project name="{name}">{elements}</project>\n')
    return path


def serving_project(port: int) -> Path:
    """A 1 ms task that does nothing but keep a server open."""
    return project_file("serving", '<task name="Main" interval="1ms">'
                        f'<block name="Server" type="ModbusServer" Port="{port}"/></task>')


@dataclass
class Plc:
    pid: int
    state: Path

    def ask(self, *command: object) -> str:
        return output_of(TAKT, *command, "--state", self.state)

    def status(self) -> Any:
        return json.loads(self.ask("status", "--json"))


@contextmanager
def running(project: Path, *options: object) -> Iterator[Plc]:
    """`takt run` on loopback, with retention on."""
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder)
        command = (TAKT, "run", project, "--state", state, "--listen", "127.0.0.1", *options)
        with in_background(*command) as process:
            wait_until(lambda: any(path.is_socket() for path in state.iterdir()), "takt run")
            yield Plc(process.pid, state)
