"""A serial line on a pseudo-terminal, with two faulty devices and a removable adapter."""

import asyncio
import os
import struct
import time
import tty
from collections.abc import Callable
from pathlib import Path
from random import Random

from . import plant, record, rtu
from .ledger import Event, Ledger, Violation

FAULTS = {None: 88, Event.DROP: 2, Event.CORRUPTION: 2, Event.DELAY: 2, Event.SPLIT: 4,
          Event.ACKNOWLEDGE: 2}


class Line:
    def __init__(self, number: int, folder: Path, ledger: Ledger, random: Random) -> None:
        self.number = number
        self.is_faulty = False
        self.requests_since_plugged = 0
        self._path = plant.adapter_path(folder, number)
        self._ledger = ledger
        self._random = random
        self._serial = 0
        self._received = bytearray()
        self._ends: tuple[int, int] | None = None
        self._last_read = 0.0

    def plug(self) -> None:
        """A new pseudo-terminal appears under the old path."""
        if self._ends:
            return

        self._ends = ours, theirs = os.openpty()
        tty.setraw(theirs)
        self._received.clear()
        self.requests_since_plugged = 0
        self._path.symlink_to(os.ttyname(theirs))
        asyncio.get_running_loop().add_reader(ours, self._receive, ours)

    def unplug(self) -> None:
        if not self._ends:
            return

        self._path.unlink()
        asyncio.get_running_loop().remove_reader(self._ends[0])
        for end in self._ends:
            os.close(end)
        self._ends = None

    def _receive(self, ours: int) -> None:
        sent_after, self._last_read = self._last_read, time.monotonic()
        self._received += os.read(ours, 4096)
        while request := rtu.take_request(self._received):
            self._ledger.count(Event.REQUEST)
            self.requests_since_plugged += 1
            self._answer(request, sent_after)

    def _answer(self, request: bytes, sent_after: float) -> None:
        unit, function, address, count = struct.unpack_from(">BBHH", request)
        point = plant.Point(self.number, unit, address)
        points = {3: plant.READS, 16: plant.WRITES}.get(function, [])
        if not rtu.has_valid_checksum(request) or count != record.WORDS or point not in points:
            self._ledger.report(Violation.SERVICE, f"line {self.number} got {request.hex(' ')}")
        elif function == 16:
            self._ledger.check_record(struct.unpack_from(f">{count}H", request, 7), point.owner,
                                      "a write to a device")
            self._reply(rtu.with_checksum(request[:6]), lambda: None)
        else:
            self._answer_read(point, sent_after)

    def _answer_read(self, point: plant.Point, sent_after: float) -> None:
        self._serial = record.after(self._serial)
        words = record.make(point.owner, self._serial)

        # A busy machine can delay a reply for longer than intended.
        def note_if_overdue() -> None:
            if time.monotonic() - sent_after > 2 * plant.TIMEOUT:
                self._ledger.note_overdue(words)

        reply = struct.pack(f">BBB{len(words)}H", point.unit, 3, 2 * len(words), *words)
        self._reply(rtu.with_checksum(reply), note_if_overdue)

    def _reply(self, frame: bytes, when_sent: Callable[[], None]) -> None:
        (fault,) = self._random.choices(list(FAULTS), list(FAULTS.values()))
        if fault is None or not self.is_faulty:
            self._send(0, frame, when_sent)
            return

        self._ledger.count(fault)
        place = self._random.randrange(1, len(frame))
        if fault is Event.CORRUPTION:
            damaged = bytearray(frame)
            damaged[place] ^= 1 << self._random.randrange(8)
            self._send(0, bytes(damaged), when_sent)
        elif fault is Event.DELAY:
            self._send(self._random.uniform(1.05, 1.5) * plant.TIMEOUT, frame, when_sent)
        elif fault is Event.ACKNOWLEDGE:
            self._send(0, rtu.with_checksum(bytes([frame[0], frame[1] | 0x80, 5])), lambda: None)
            self._send(self._random.uniform(0.1, 1.5) * plant.TIMEOUT, frame, when_sent)
        elif fault is Event.SPLIT:
            self._send(0, frame[:place], when_sent)
            self._send(0.02, frame[place:], when_sent)

    def _send(self, delay: float, data: bytes, when_sent: Callable[[], None]) -> None:
        ends = self._ends

        def write() -> None:
            if ends and ends is self._ends:
                os.write(ends[0], data)
                when_sent()

        asyncio.get_running_loop().call_later(delay, write)
