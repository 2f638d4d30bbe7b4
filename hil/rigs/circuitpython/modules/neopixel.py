from adafruit_pixelbuf import PixelBuf
from js import spend
from microcontroller import _User

RGB, GRB, BGR, RGBW, GRBW = "RGB", "GRB", "BGR", "RGBW", "GRBW"
# 800 kbit/s, and the pause that latches a strip.
_BYTE_US, _LATCH_US = 10, 300


class NeoPixel(PixelBuf, _User):
    def __init__(self, pin, n, *, bpp=3, brightness=1.0, auto_write=True, pixel_order=None):
        self._number = self._claim(pin)
        order = pixel_order or (GRB if bpp == 3 else GRBW)
        PixelBuf.__init__(self, n, byteorder=order, brightness=brightness, auto_write=auto_write)

    def _transmit(self, count):
        spend(count * _BYTE_US + _LATCH_US)

    def write(self):
        self.show()
