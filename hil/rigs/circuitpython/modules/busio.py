import js
from _stream import UART as _MIDI_UART
from _stream import UNWIRED, Stream
from microcontroller import _User

# Starting a transfer, in Python and in the driver.
_TRANSFER_US = 100
_has_uart = False


class _Bus(_User):
    _is_locked = False

    def try_lock(self):
        js.spend(10)
        was_locked, self._is_locked = self._is_locked, True
        return not was_locked

    def unlock(self):
        self._is_locked = False


class I2C(_Bus):
    """Every address takes what is written to it. Only the drivers that have stand-ins can read."""

    def __init__(self, scl, sda, *, frequency=100000, timeout=255):
        self._claim(scl, sda)
        self._byte_us = 9e6 / frequency

    def _transfer(self, count):
        js.spend(_TRANSFER_US + (1 + count) * self._byte_us)

    def scan(self):
        self._transfer(112)
        return sorted(int(each) for each in js.addresses().split())

    def probe(self, address):
        self._transfer(0)
        return True

    def writeto(self, address, buffer, *, start=0, end=None):
        self._transfer(len(buffer[start:end]))

    def readfrom_into(self, address, buffer, *, start=0, end=None):
        raise NotImplementedError("reading the I2C device at 0x%02x" % address)

    def writeto_then_readfrom(self, address, out_buffer, in_buffer, **ranges):
        self.readfrom_into(address, in_buffer)


class SPI(_Bus):
    def __init__(self, clock, MOSI=None, MISO=None, half_duplex=False):
        self._claim(*[pin for pin in (clock, MOSI, MISO) if pin])
        self.frequency = 100000

    def configure(self, *, baudrate=100000, polarity=0, phase=0, bits=8):
        self.frequency = baudrate

    def write(self, buffer, *, start=0, end=None):
        js.spend(_TRANSFER_US + len(buffer[start:end]) * 8e6 / self.frequency)

    def readinto(self, *buffers, **ranges):
        raise NotImplementedError("reading an SPI device")

    write_readinto = readinto


class UART(Stream, _User):
    """The first one is the MIDI port; any other has nothing at its far end."""

    class Parity:
        ODD, EVEN = "odd", "even"

    def __init__(self, tx=None, rx=None, *, baudrate=9600, timeout=1, receiver_buffer_size=64, **settings):
        global _has_uart
        self._claim(*[pin for pin in (tx, rx) if pin])
        self._port = UNWIRED if _has_uart and baudrate != 31250 else _MIDI_UART
        self._capacity, self.timeout, self.baudrate = receiver_buffer_size, timeout, baudrate
        _has_uart = True

    @property
    def baudrate(self):
        return self._baudrate

    @baudrate.setter
    def baudrate(self, baudrate):
        self._baudrate = baudrate
        if self._port != UNWIRED:
            js.open_uart(self._port, baudrate, self._capacity)

    def read(self, nbytes=None):
        return Stream.read(self, nbytes) or None
