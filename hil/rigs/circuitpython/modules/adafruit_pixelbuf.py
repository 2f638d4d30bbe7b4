from js import show, spend
from uctypes import addressof


class PixelBuf:
    """Colours as the script sets them. The order on the wire is taken to be the strip's own."""

    def __init__(self, size, *, byteorder="BGR", brightness=1.0, auto_write=False, **frame):
        self.n, self.byteorder, self.bpp = size, byteorder, len(byteorder)
        self._colors, self._shown = [(0,) * self.bpp] * size, bytearray(3 * size)
        self._brightness, self.auto_write = min(max(brightness, 0), 1), auto_write

    def _parsed(self, color):
        if isinstance(color, int):
            color = (color >> 16 & 255, color >> 8 & 255, color & 255)
        elif not 3 <= len(color) <= 4:
            raise ValueError("Expected tuple of length 3 or 4, got %d" % len(color))
        return tuple([int(part) & 255 for part in color] + [0])[: self.bpp]

    def _put(self, index, color):
        self._colors[index] = color
        white = color[3] if self.bpp == 4 else 0
        for part in range(3):
            self._shown[3 * (index % self.n) + part] = int(min(255, color[part] + white) * self._brightness)

    def __setitem__(self, index, color):
        spend(40)
        if isinstance(index, slice):
            for each, own in zip(range(self.n)[index], color):
                self._put(each, self._parsed(own))
        else:
            self._put(index, self._parsed(color))
        if self.auto_write:
            self.show()

    def __getitem__(self, index):
        return self._colors[index]

    def __len__(self):
        return self.n

    def fill(self, color):
        self[:] = [color] * self.n

    @property
    def brightness(self):
        return self._brightness

    @brightness.setter
    def brightness(self, brightness):
        self._brightness = min(max(brightness, 0), 1)
        self[:] = self._colors

    def show(self):
        self._transmit(self.n * self.bpp)
        show(self._number, addressof(self._shown), len(self._shown))
