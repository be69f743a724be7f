"""The PLC under test: a real `takt run`, its control socket and its monitor."""

import asyncio
import json
import shutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path
from typing import Any

from suite.harness import free_port

from . import plant
from .ledger import Failure
from .waiting import pause, waiting_for


class Plc:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program
        self.folder = folder
        self.project = folder / "soak.xml"
        self.log = folder / "takt.log"
        self.port = free_port()
        self.web_port = free_port()
        self.pid = 0
        shutil.copy(Path(__file__).with_name("soak.st"), folder)
        self.write_project(0)

    def write_project(self, revision: int) -> None:
        self.project.write_text(plant.project(self.folder, self.port, revision))

    @asynccontextmanager
    async def running(self, log_pipe: int | None = None) -> AsyncIterator[None]:
        """Ends with SIGTERM, which the PLC must obey with exit status 0."""
        with self.log.open("ab") as log:
            process = await asyncio.create_subprocess_exec(
                self.program, "run", self.project, "--state", self.folder / "state",
                "--listen", "127.0.0.1", "--web", str(self.web_port), stdout=log,
                stderr=log if log_pipe is None else log_pipe)
        self.pid = process.pid
        try:
            async with waiting_for("the PLC to start"):
                while process.returncode is None and not await self._is_serving():
                    await pause()
            if process.returncode is None:
                yield
            if process.returncode is None:
                process.terminate()
            async with waiting_for("the PLC to end"):
                if await process.wait() != 0:
                    raise Failure(f"the PLC ended with status {process.returncode}")
        finally:
            if process.returncode is None:
                process.kill()
            with self.log.open("a") as log:
                print(f"soak: the PLC's exit status is {await process.wait()}", file=log)

    async def _is_serving(self) -> bool:
        try:
            return await self.get(["Server.Active"]) == [1]
        except Failure:
            return False

    async def send(self, command: str, *arguments: str) -> Any:
        async with waiting_for(f"the answer to '{command}'"):
            reader, writer = await asyncio.open_unix_connection(self.folder / "state/control.sock")
            try:
                request = json.dumps({"command": command, "arguments": arguments})
                writer.write(f"{request}\n".encode())
                return json.loads(await reader.readuntil())
            finally:
                writer.close()

    async def ask(self, command: str, *arguments: str) -> str:
        reply = await self.send(command, *arguments)
        if not reply["ok"]:
            raise Failure(f"'{command}' was refused: {reply['errors']}")
        return str(reply["output"])

    async def get(self, names: list[str]) -> list[int]:
        """All the numbers in these variables, from one scan."""
        lines = (await self.ask("get", *names)).splitlines()
        return [int(line.split()[-1]) for line in lines]

    async def fetch(self, page: str) -> bytes:
        async with waiting_for(f"the monitor's {page}"):
            reader, writer = await asyncio.open_connection("127.0.0.1", self.web_port)
            with closing(writer):
                writer.write(f"GET {page} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                             "Connection: close\r\n\r\n".encode())
                head, _, body = (await reader.read()).partition(b"\r\n\r\n")

        if not head.startswith(b"HTTP/1.1 200"):
            raise Failure(f"the monitor answered {page} with {head[:40]!r} {body[:200]!r}")
        return body
