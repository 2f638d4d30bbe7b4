from adafruit_pixelbuf import PixelBuf

RGB, GRB, RGBW, GRBW = "RGB", "GRB", "RGBW", "GRBW"
# Colours go over the bus in pieces of this many bytes, each after its offset.
_PIECE = 22


class NeoPixel(PixelBuf):
    def __init__(self, seesaw, pin, n, *, bpp=None, brightness=1.0, auto_write=True, pixel_order="GRB"):
        self._seesaw, self._number = seesaw, seesaw._number(pin)
        super().__init__(n, byteorder=pixel_order or (GRB if bpp == 3 else GRBW), brightness=brightness, auto_write=auto_write)
        seesaw._write(1)
        seesaw._write(2)

    def _transmit(self, count):
        for start in range(0, count, _PIECE):
            self._seesaw._write(2 + min(_PIECE, count - start))
        self._seesaw._write(0)

    def deinit(self):
        pass
