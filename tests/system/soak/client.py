"""A Modbus TCP client that writes to a mailbox and a coil of its own, checks that what was
acknowledged stays there, and now and then stalls or vanishes."""

import asyncio
from collections import deque
from contextlib import closing
from random import Random

from . import plant, record
from .connection import (Connection, read_coil, read_registers, registers_of, write_coil,
                         write_registers)
from .ledger import Event, Ledger, Violation
from .waiting import pause, waiting_for

UNREAD_REPLIES = 200


class Client:
    def __init__(self, number: int, port: int, ledger: Ledger, random: Random) -> None:
        self.number = number
        self.should_stop = False
        self._port = port
        self._ledger = ledger
        self._random = random
        self._mailbox = plant.FIRST_MAILBOX + (number - 1) * plant.MAILBOX_WORDS
        self._coil = False
        self._serial = 0
        self._expected = 0

        # Whole writes whose reply was not awaited: each may be applied once, or never.
        self._unconfirmed: deque[int] = deque(maxlen=8)

    async def run(self) -> None:
        """Returns soon after `should_stop` is set."""
        while not self.should_stop:
            await asyncio.sleep(self._random.uniform(0, 0.5))
            with closing(await Connection.open(self._port)) as connection:
                self._ledger.count(Event.CONNECTION)
                await self._use_connection(connection)

    def check(self, written: list[int], when: str) -> None:
        """`written` is what the mailbox was found to hold."""
        self._ledger.check_record(written, self.number, f"the mailbox {when}")
        if written[1] in self._unconfirmed:
            self._unconfirmed.remove(written[1])
            self._expected = written[1]
        elif written[1] != self._expected:
            self._lost(f"write {self._expected} was acknowledged, but {when} it is {written[1]}")

    async def _use_connection(self, connection: Connection) -> None:
        actions = (self._write, self._toggle, self._stall_in_a_request, self._stall_in_the_replies)
        await self._read(connection, "on a new connection")
        for action in self._random.choices(actions, (60, 30, 4, 1), k=self._random.randint(1, 20)):
            await action(connection)
            if self.should_stop:
                return
            await asyncio.sleep(self._random.uniform(0, 0.6))

        if self._random.random() < 0.7:
            self._vanish(connection)

    async def _read(self, connection: Connection, when: str) -> tuple[int, int]:
        """Returns the serial number that the program has seen, and in which scan."""
        reply = await connection.ask(read_registers(self._mailbox, plant.MAILBOX_WORDS))
        mailbox = registers_of(reply)
        written, echo = mailbox[:record.WORDS], mailbox[record.WORDS:-1]
        self.check(written, when)
        self._ledger.check_record(echo, self.number, "the program's echo")
        return echo[1], mailbox[-1]

    def _next_write(self, connection: Connection) -> bytes:
        self._serial = record.after(self._serial)
        words = record.make(self.number, self._serial)
        return connection.frame(write_registers(self._mailbox, words))

    async def _write(self, connection: Connection) -> None:
        connection.send(self._next_write(connection))
        await self._follow_write(connection)

    async def _follow_write(self, connection: Connection) -> None:
        await connection.reply()
        self._ledger.count(Event.WRITE)
        self._expected = self._serial

        # One scan may have been under way at the acknowledgement. The next must have the write.
        echo, first_scan = await self._read(connection, "at once")
        scan = first_scan
        async with waiting_for("two scans"):
            while (scan - first_scan) % 0x10000 < 2:
                await pause()
                echo, scan = await self._read(connection, "scans later")
        if echo != self._serial and self._expected == self._serial:
            self._lost(f"write {self._serial} was acknowledged, but the program sees {echo}")

    async def _toggle(self, connection: Connection) -> None:
        address = 2 * self.number
        if (await connection.ask(read_coil(address)))[2] != self._coil:
            self._lost(f"coil {address} is no longer {self._coil:d}")

        self._coil = not self._coil
        await connection.ask(write_coil(address, self._coil))
        self._ledger.count(Event.WRITE)

    async def _stall_in_a_request(self, connection: Connection) -> None:
        frame = self._next_write(connection)
        cut = self._random.randrange(1, len(frame))
        connection.send(frame[:cut])
        await self._stall()
        connection.send(frame[cut:])
        await self._follow_write(connection)

    async def _stall_in_the_replies(self, connection: Connection) -> None:
        request = read_registers(self._mailbox, 125)
        connection.send(b"".join(connection.frame(request) for _ in range(UNREAD_REPLIES)))
        await self._stall()
        for _ in range(UNREAD_REPLIES):
            self.check(registers_of(await connection.reply())[:record.WORDS], "after a stall")

    async def _stall(self) -> None:
        self._ledger.count(Event.STALL)
        await asyncio.sleep(self._random.uniform(0.1, 2))

    def _vanish(self, connection: Connection) -> None:
        """Disconnects after a whole write, or in the middle of one, which must have no effect."""
        self._ledger.count(Event.VANISH)
        frame = self._next_write(connection)
        if self._random.random() < 0.5:
            self._unconfirmed.append(self._serial)
            connection.send(frame)
        else:
            connection.send(frame[:self._random.randrange(1, len(frame))])

        if self._random.random() < 0.5:
            connection.reset()

    def _lost(self, what: str) -> None:
        self._ledger.report(Violation.LOST, f"client {self.number}: {what}")
