"""Any name in capitals is a pin: which ones a board has is not modelled."""

import busio
from microcontroller import Pin

board_id = "linecheck"
_made = {}


def _one(name, make):
    if name not in _made:
        _made[name] = make()
    return _made[name]


def I2C():
    return _one("I2C", lambda: busio.I2C(Pin("SCL"), Pin("SDA")))


STEMMA_I2C = I2C


def SPI():
    return _one("SPI", lambda: busio.SPI(Pin("SCK"), Pin("MOSI"), Pin("MISO")))


def UART():
    return _one("UART", lambda: busio.UART(Pin("TX"), Pin("RX")))


def __getattr__(name):
    if name == "DISPLAY":
        import displayio

        return _one(name, lambda: displayio.Display(None, width=240, height=135))
    if name != name.upper() or name.startswith("_"):
        raise AttributeError("'module' object has no attribute '%s'" % name)
    return _one(name, lambda: Pin(name))
