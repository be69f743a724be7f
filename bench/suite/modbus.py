"""How fast takt serves, and how fully it uses a serial line."""

import statistics
import time
from collections.abc import Iterator

from .harness import (TOOLS, Figure, free_port, in_background, output_of, project_file, running,
                      serving_project, wait_for_port)


def serving_rate() -> Iterator[Figure]:
    ours, theirs = free_port(), free_port()
    with running(serving_project(ours)), in_background(TOOLS / "libmodbus_server", theirs):
        wait_for_port(ours)
        wait_for_port(theirs)

        for name, clients, in_flight, limit in (("1 client", 1, 1, 1.0), ("16 clients", 16, 1, 1.2),
                                                ("16 in flight", 1, 16, 5.0)):
            rates: dict[int, list[float]] = {ours: [], theirs: []}
            for port in [ours, theirs] * 9:
                replies = output_of(TOOLS / "modbus_load", port, clients, in_flight, 0.5)
                rates[port].append(float(replies))
            yield Figure(f"Reads of 125 registers, {name}", statistics.median(rates[ours]), "/s",
                         statistics.median(rates[theirs]), "libmodbus", at_least=limit)


def wire_limit(baud: int, registers: int) -> float:
    """Polls a second: a request of 8 bytes and its reply, each followed by the gap."""
    character = 11 / baud
    gap = 3.5 * character if baud <= 19200 else 0.00175
    return 1 / ((8 + 5 + 2 * registers) * character + 2 * gap)


def polling_rate() -> Iterator[Figure]:
    registers = 10
    for baud in (9600, 115200):
        project = project_file("polling", f"""
            <serial name="Line" device="/dev/ttyUSB0" baud="{baud}"/>
            <var name="Seconds" type="LREAL"/>
            <task name="Main" interval="10ms">
              <block name="Poll" type="ModbusRead" Link="Line" Unit="1" Function="3" Address="0"
                     Count="{registers}" Data="D0" Interval="T#0s"/>
              <st>Seconds := TIME_TO_LREAL(TIME()) / 1000.0;</st>
            </task>""")

        with running(project, "--simulate") as plc:
            readings = []
            for pause in (1, 8):
                time.sleep(pause)
                values = plc.ask("get", "Poll.DoneCount", "Seconds")
                readings.append([float(value) for value in values.split()])

        (first_polls, start), (last_polls, end) = readings
        yield Figure(f"RTU polls of {registers} registers, {baud} baud",
                     (last_polls - first_polls) / (end - start), "/s", wire_limit(baud, registers),
                     "the wire", at_least=0.9)
