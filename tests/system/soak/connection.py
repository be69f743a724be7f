"""A Modbus TCP connection that shares no code with takt, and can misbehave."""

import asyncio
import socket
import struct

from .ledger import Failure
from .waiting import waiting_for

HEADER = struct.Struct(">HHHB")


def read_registers(address: int, count: int) -> bytes:
    return struct.pack(">BHH", 3, address, count)


def write_registers(address: int, words: list[int]) -> bytes:
    return struct.pack(f">BHHB{len(words)}H", 16, address, len(words), 2 * len(words), *words)


def read_coil(address: int) -> bytes:
    return struct.pack(">BHH", 1, address, 1)


def write_coil(address: int, value: bool) -> bytes:
    return struct.pack(">BHH", 5, address, 0xFF00 if value else 0)


def registers_of(reply: bytes) -> list[int]:
    return list(struct.unpack(f">{reply[1] // 2}H", reply[2:]))


class Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer
        self._asked = 0
        self._answered = 0

    @staticmethod
    async def open(port: int) -> "Connection":
        async with waiting_for("a connection"):
            return Connection(*await asyncio.open_connection("127.0.0.1", port))

    def frame(self, request: bytes) -> bytes:
        self._asked += 1
        return HEADER.pack(self._asked % 0x10000, 0, len(request) + 1, 1) + request

    def send(self, data: bytes) -> None:
        self._writer.write(data)

    async def reply(self) -> bytes:
        """The next reply, which must be in order, and no exception."""
        async with waiting_for("a Modbus reply"):
            transaction, _, length, _ = HEADER.unpack(await self._reader.readexactly(HEADER.size))
            reply = await self._reader.readexactly(length - 1)

        self._answered += 1
        if transaction != self._answered % 0x10000 or reply[0] & 0x80:
            raise Failure(f"request {self._answered} got reply {transaction}: {reply.hex(' ')}")
        return reply

    async def ask(self, request: bytes) -> bytes:
        self.send(self.frame(request))
        return await self.reply()

    def close(self) -> None:
        self._writer.close()

    def reset(self) -> None:
        self._writer.get_extra_info("socket").setsockopt(
            socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self._writer.transport.abort()
