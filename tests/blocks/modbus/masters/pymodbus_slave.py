"""An ASCII slave on the serial port that is given: unit 7, whose holding register n holds n."""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.ascii_framer import ModbusAsciiFramer
from pymodbus.server import StartSerialServer

unit = ModbusSlaveContext(hr=ModbusSequentialDataBlock(0, list(range(100))), zero_mode=True)
context = ModbusServerContext(slaves={7: unit}, single=False)
StartSerialServer(context=context, framer=ModbusAsciiFramer, port=sys.argv[1], baudrate=19200)
