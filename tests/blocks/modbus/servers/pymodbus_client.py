"""Talks to a takt server as pymodbus does, and prints what it is told.

Usage: pymodbus_client.py FRAMING PLACE, where PLACE is a serial device or a port on loopback.
"""

import sys

from pymodbus import diag_message as diag
from pymodbus import mei_message, other_message
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer, ModbusSocketFramer

UNIT = 5
FRAMERS = {"ascii": ModbusAsciiFramer, "rtu": ModbusRtuFramer, "tcp": ModbusSocketFramer}


def connect(framing, place):
    if place.isdigit():
        return ModbusTcpClient("127.0.0.1", int(place), framer=FRAMERS[framing], timeout=30)
    return ModbusSerialClient(place, framer=FRAMERS[framing], timeout=30)


def main(framing, place):
    client = connect(framing, place)

    def ask(request):
        request.unit_id = UNIT
        return client.execute(request)

    ask(diag.RestartCommunicationsOptionRequest(toggle=True))
    client.write_registers(10, [1, 2, 65535], slave=UNIT)
    client.write_coils(0, [True, False, True], slave=UNIT)
    print("registers", client.read_holding_registers(10, 3, slave=UNIT).registers)
    print("exception", client.read_holding_registers(15000, 1, slave=UNIT).exception_code)
    print("status", ask(other_message.ReadExceptionStatusRequest()).status)
    print("echo", *ask(diag.ReturnQueryDataRequest(0x1234)).message)
    print("messages", *ask(diag.ReturnBusMessageCountRequest()).message)
    print("exceptions", *ask(diag.ReturnBusExceptionErrorCountRequest()).message)
    print("events", ask(other_message.GetCommEventCounterRequest()).count)

    log = ask(other_message.GetCommEventLogRequest())
    print("log", log.event_count, log.message_count, bytes(log.events).hex())

    # In RTU over TCP, pymodbus waits out its whole timeout for the end of this reply.
    if framing != "rtu":
        print("vendor", ask(mei_message.ReadDeviceInformationRequest()).information[0].decode())


if __name__ == "__main__":
    main(*sys.argv[1:])
