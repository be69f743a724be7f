"""The addresses of the clients and devices, and the PLC project that uses them."""

from dataclasses import dataclass
from pathlib import Path

from . import record

CLIENTS = 64
FIRST_MAILBOX = 1000
MAILBOX_WORDS = 2 * record.WORDS + 1

LINES = range(4)
UNITS = (1, 2)
TIMEOUT = 0.3

# Two reads of one unit with the same function and length, so that a late reply fits both.
READ_ADDRESSES = (0, 100)
WRITE_ADDRESS = 200


@dataclass(frozen=True)
class Point:
    """One record in one device."""

    line: int
    unit: int
    address: int

    @property
    def owner(self) -> int:
        return 1000 * (self.line + 1) + 10 * self.unit + self.address // 100

    @property
    def variable(self) -> str:
        return f"Record{self.owner}"


READS = [Point(line, unit, at) for line in LINES for unit in UNITS for at in READ_ADDRESSES]
WRITES = [Point(line, unit, WRITE_ADDRESS) for line in LINES for unit in UNITS]


def adapter_path(folder: Path, line: int) -> Path:
    return folder / f"adapter{line}"


def master(point: Point, kind: str, function: int) -> str:
    return (f'<block name="Poll{point.owner}" type="{kind}" Link="Line{point.line}" '
            f'Unit="{point.unit}" Function="{function}" Address="{point.address}" '
            f'Data="{point.variable}" Interval="T#200ms"/>')


def project(folder: Path, port: int, revision: int) -> str:
    """Each revision has its variables and blocks in other places than the one before."""
    order = 1 if revision % 2 == 0 else -1
    links = [f'<serial name="Line{line}" device="{adapter_path(folder, line)}" baud="115200" '
             f'parity="none" timeout="{TIMEOUT}s"/>' for line in LINES]
    variables = [
        f'<var name="Spare" type="ARRAY[0..{revision % 5 * 7}] OF LINT"/>',
        f'<var name="Clients" type="UINT" initial="{CLIENTS}" constant="true"/>',
        f'<var name="Mailboxes" type="ARRAY[1..{CLIENTS}] OF Mailbox" at="D{FIRST_MAILBOX}"/>',
        f'<var name="Coils" type="ARRAY[0..{CLIENTS // 8}] OF WORD" at="W0"/>',
        *(f'<var name="{point.variable}" type="Record"/>' for point in READS + WRITES)]
    steps = [
        f'<block name="Server" type="ModbusServer" Port="{port}"/>',
        '<block name="Checker" type="RecordChecker"/>',
        *(master(point, "ModbusRead", 3) for point in READS),
        *(master(point, "ModbusWrite", 16) for point in WRITES),
        *(f"<st>Inspect({point.owner}, {point.variable});</st>" for point in READS),
        *(f"<st>{point.variable} := Make({point.owner}, Scans / 16);</st>" for point in WRITES)]

    return "\n".join([
        '<project name="soak">', '<source file="soak.st"/>', *links[::order], *variables[::order],
        '<task name="Main" interval="10ms" watchdog="1m">', *steps[::order], "</task>",
        "</project>\n"])
