"""The devices of the second PLC: one drive on Modbus TCP, and one on a pseudo-terminal."""

import asyncio
import os
import struct
import tty
from collections import Counter
from contextlib import closing, suppress

from . import rtu
from .ledger import Trial

SPEED, RUN, LIMIT, POWER, BATTERY = 10, 20, 30, 300, 900

PROFILE = f"""<device type="Drive" functions="3 6">
<holding address="{SPEED}" output="Speed"/> <holding address="{RUN}" output="Run"/>
<holding address="{LIMIT}" setting="Limit"/>
<holding name="Power" address="{POWER}"/> <holding name="Battery" address="{BATTERY}"/>
</device>"""


class Drive:
    def __init__(self) -> None:
        self.fault: Trial | None = None
        self.registers = {SPEED: 0, RUN: 0, LIMIT: 0, POWER: POWER, BATTERY: BATTERY}
        self.writes: Counter[int] = Counter()
        self.switchings_on = 0

    def set_fault(self, fault: Trial | None) -> None:
        self.fault = fault
        if fault is Trial.RESTART:
            self.registers[LIMIT] = 0

    def answer(self, request: bytes) -> bytes | None:
        function, address, value = struct.unpack(">BHH", request)
        if (self.fault is Trial.RESTART
                or self.fault is Trial.SILENT_ADDRESS and address == BATTERY
                or self.fault is Trial.SILENT_VALUE and (address, value) == (SPEED, 0)):
            return None
        if function == 3:
            return struct.pack(">BBH", 3, 2, self.registers[address])

        self.writes[address] += 1
        self.switchings_on += address != LIMIT and value != 0
        self.registers[address] = value
        return request


class TcpDrive(Drive):
    def __init__(self) -> None:
        super().__init__()
        self._connections = 0
        self._last_hung = 0

    def set_fault(self, fault: Trial | None) -> None:
        super().set_fault(fault)
        if fault is Trial.HUNG_CONNECTION:
            self._last_hung = self._connections

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._connections += 1
        number = self._connections
        with closing(writer), suppress(OSError, EOFError):
            while True:
                frame = await reader.readexactly(12)
                if number > self._last_hung and (reply := self.answer(frame[7:])):
                    frame = frame[:4] + struct.pack(">HB", len(reply) + 1, frame[6]) + reply
                    writer.write(frame * (2 if self.fault is Trial.DOUBLED else 1))
                    if self.fault is Trial.CLOSED_CONNECTION:
                        return


class SerialDrive(Drive):
    def __init__(self) -> None:
        super().__init__()
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        self.path = os.ttyname(self._theirs)
        self._received = bytearray()
        asyncio.get_running_loop().add_reader(self._ours, self._receive)

    def close(self) -> None:
        asyncio.get_running_loop().remove_reader(self._ours)
        os.close(self._ours)
        os.close(self._theirs)

    def _receive(self) -> None:
        self._received += os.read(self._ours, 4096)
        while request := rtu.take_request(self._received):
            if reply := self.answer(request[1:-2]):
                frame = rtu.with_checksum(request[:1] + reply)
                os.write(self._ours, frame * (2 if self.fault is Trial.DOUBLED else 1))
