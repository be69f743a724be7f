"""A second PLC, which is halted again and again while its drives misbehave. Each time its outputs
must become safe, and stay so."""

import asyncio
import ctypes
import fcntl
import os
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from pathlib import Path
from random import Random

from . import drive
from .drive import Drive, SerialDrive, TcpDrive
from .ledger import Failure, Ledger, Trial, Violation
from .process import Plc
from .waiting import pause, waiting_for

HALTS = (Trial.STOP, Trial.FAULT, Trial.HANG, Trial.REMOVAL, None)
FAULTS = (Trial.SILENT_ADDRESS, Trial.SILENT_VALUE, Trial.DOUBLED, Trial.RESTART,
          Trial.HUNG_CONNECTION, Trial.CLOSED_CONNECTION)

LIMIT = 25
MOST_SETTING_WRITES_IN_A_ROUND = 6

# Long enough for takt to find a drive down.
RESTART_SECONDS = 8

PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207


class SafetyRun:
    def __init__(self, program: Path, folder: Path, ledger: Ledger, random: Random) -> None:
        folder.mkdir()
        (folder / "drive.xml").write_text(drive.PROFILE)
        self._plc = Plc(program, folder)
        self._ledger = ledger
        self._random = random
        self._drives: list[Drive] = []
        self._links = ""
        self._log = -1

    async def perform(self, stop: asyncio.Event) -> None:
        """Makes rounds until `stop` is set, and at least one."""
        tcp = TcpDrive()
        server = await asyncio.start_server(tcp.serve, "127.0.0.1", 0)
        self._log, log_end = os.pipe()
        fcntl.fcntl(log_end, fcntl.F_SETPIPE_SZ, 4096)

        with closing(server), closing(SerialDrive()) as serial:
            self._drives = [tcp, serial]
            self._links = (
                f'<tcp name="L0" host="127.0.0.1" port="{server.sockets[0].getsockname()[1]}" '
                f'timeout="300ms"/><serial name="L1" device="{serial.path}" timeout="300ms"/>')
            self._write_project(has_drives=True)
            self._read_log(True)
            try:
                async with self._plc.running(log_end):
                    await self._make_round()
                    while not stop.is_set():
                        await self._make_round()
                await self._wait_until_safe(drive.SPEED)
            finally:
                self._read_log(False)
                os.close(self._log)
                os.close(log_end)

    def _write_project(self, has_drives: bool) -> None:
        drives = "".join(f'<block name="Drive{n}" type="Drive" Link="L{n}" Speed="500" Run="1" '
                         f'Limit="{LIMIT}"/>' for n in range(len(self._drives)))
        self._plc.project.write_text(f"""<project name="safety"><source file="drive.xml"/>
            {self._links} <var name="Trip" type="INT"/> <var name="Trap" type="ARRAY[0..0] OF INT"/>
            <task name="Main" interval="10ms">
              <block name="Server" type="ModbusServer" Port="{self._plc.port}"/>
              {drives if has_drives else ""} <st>Trap[Trip] := 0;</st>
            </task></project>""")

    def _read_log(self, is_read: bool) -> None:
        def copy() -> None:
            with self._plc.log.open("ab") as log:
                log.write(os.read(self._log, 4096))

        loop = asyncio.get_running_loop()
        loop.remove_reader(self._log)
        if is_read:
            loop.add_reader(self._log, copy)

    async def _make_round(self) -> None:
        fault, halt = self._random.choice(FAULTS), self._random.choice(HALTS)
        await self._wait_for(Violation.SERVICE, "the outputs to be on",
                             lambda it: it.registers[drive.RUN] == 1)
        await self._wait_for(Violation.SETTING, "the setting",
                             lambda it: it.registers[drive.LIMIT] == LIMIT)
        await asyncio.sleep(2.5)

        if self._random.random() < 0.25:
            self._ledger.trials[Trial.BLOCKED_LOG] += 1
            self._read_log(False)
            for _ in range(100):
                await self._plc.ask("set", "D0", "1")

        self._set_fault(fault)
        await asyncio.sleep(
            RESTART_SECONDS if fault is Trial.RESTART else self._random.uniform(0, 2))
        if halt:
            async with self._halted(halt):
                await self._check_halted(fault)
        self._set_fault(None)
        self._read_log(True)

        self._ledger.trials.update(filter(None, (Trial.ROUND, fault, halt)))
        for each in self._drives:
            if (count := each.writes.pop(drive.LIMIT, 0)) > MOST_SETTING_WRITES_IN_A_ROUND:
                self._ledger.report(Violation.SETTING, f"{count} writes of a setting in one round")

    async def _check_halted(self, fault: Trial) -> None:
        # Only a restart keeps the run command from being reached.
        if fault is not Trial.RESTART:
            await self._wait_until_safe(drive.RUN)
        self._set_fault(None)
        await self._wait_until_safe(drive.RUN)
        await self._wait_until_safe(drive.SPEED)

        before = [each.switchings_on for each in self._drives]
        await asyncio.sleep(1)
        if before != [each.switchings_on for each in self._drives]:
            self._ledger.report(Violation.UNSAFE, "an output came back on")

    def _set_fault(self, fault: Trial | None) -> None:
        for each in self._drives:
            each.set_fault(fault)

    @asynccontextmanager
    async def _halted(self, halt: Trial) -> AsyncIterator[None]:
        if halt is Trial.HANG and self._trace_scan(PTRACE_SEIZE):
            self._trace_scan(PTRACE_INTERRUPT)
            try:
                yield
            finally:
                self._trace_scan(PTRACE_DETACH)
        elif halt is Trial.REMOVAL:
            self._write_project(has_drives=False)
            await self._plc.ask("reload")
            yield
            self._write_project(has_drives=True)
            await self._plc.ask("reload")
        else:
            await self._plc.ask(*(("set", "Trip", "1") if halt is Trial.FAULT else ("stop",)))
            yield
            await self._plc.ask("start")

    def _trace_scan(self, request: int) -> bool:
        """False where ptrace is not allowed, and then a STOP stands in for the hang."""
        scan = next(int(task.name) for task in Path(f"/proc/{self._plc.pid}/task").iterdir()
                    if thread_name(task) == "takt-scan")
        return bool(ctypes.CDLL(None).ptrace(request, scan, None, None) == 0)

    async def _wait_until_safe(self, address: int) -> None:
        await self._wait_for(Violation.UNSAFE, f"the safe value at {address}",
                             lambda it: it.registers[address] == 0)

    async def _wait_for(self, violation: Violation, what: str,
                        holds: Callable[[Drive], bool]) -> None:
        try:
            async with waiting_for(what):
                while not all(map(holds, self._drives)):
                    await pause()
        except Failure as failure:
            if violation is not Violation.SERVICE:
                self._ledger.report(violation, str(failure))
            raise


def thread_name(task: Path) -> str:
    try:
        return (task / "comm").read_text().strip()
    except OSError:
        return ""
