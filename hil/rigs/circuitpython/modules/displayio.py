"""Nothing is drawn. A change costs the time that its pixels take on the display's bus."""

from js import spend

CIRCUITPYTHON_TERMINAL = None


def release_displays():
    pass


class _Layer:
    """Something in a group. Setting any of `_LOOKS` redraws all of it."""

    _LOOKS = ("x", "y", "hidden", "scale", "flip_x", "flip_y", "bitmap", "pixel_shader", "text", "color", "background_color", "anchored_position")
    _parent = None
    scale = 1

    def __setattr__(self, name, value):
        is_changed = name in self._LOOKS and self._parent is not None and getattr(self, name, None) != value
        object.__setattr__(self, name, value)
        if is_changed:
            self._redraw(self._area())

    def _redraw(self, pixels):
        if self._parent is not None:
            self._parent._redraw(pixels * self.scale * self.scale)


class Group(_Layer):
    def __init__(self, *, scale=1, x=0, y=0, max_size=None):
        self._layers, self.scale, self.x, self.y, self.hidden = [], scale, x, y, False

    def _area(self):
        return sum([layer._area() * layer.scale**2 for layer in self._layers])

    def insert(self, index, layer):
        if layer._parent is not None:
            raise ValueError("Layer already in a group")
        self._layers.insert(index, layer)
        layer._parent = self
        layer._redraw(layer._area())

    def append(self, layer):
        self.insert(len(self), layer)

    def pop(self, i=-1):
        layer = self._layers.pop(i)
        layer._redraw(layer._area())
        layer._parent = None
        return layer

    def index(self, layer):
        return self._layers.index(layer)

    def remove(self, layer):
        self.pop(self.index(layer))

    def __len__(self):
        return len(self._layers)

    def __bool__(self):
        return True

    def __getitem__(self, index):
        return self._layers[index]

    def __setitem__(self, index, layer):
        index %= len(self)
        self.pop(index)
        self.insert(index, layer)

    def __delitem__(self, index):
        self.pop(index)


class _Cells:
    """Values by index or by column and row, of which only those that were set are kept."""

    _default = 0

    def _index(self, key):
        index = key[1] * self.width + key[0] if isinstance(key, tuple) else key
        if not 0 <= index < self.width * self.height:
            raise IndexError("index out of bounds")
        return index

    def __getitem__(self, key):
        return self._cells.get(self._index(key), self._default)

    def __setitem__(self, key, value):
        spend(20)
        if self[key] != value:
            self._cells[self._index(key)] = value
            self._changed()

    def _changed(self):
        pass


class Bitmap(_Cells):
    def __init__(self, width, height, value_count):
        self.width, self.height, self._cells = width, height, {}

    def fill(self, value):
        self._default, self._cells = value, {}


class OnDiskBitmap(Bitmap):
    def __init__(self, file):
        import adafruit_imageload

        bitmap, self.pixel_shader = adafruit_imageload.load(file)
        super().__init__(bitmap.width, bitmap.height, 0)


class TileGrid(_Cells, _Layer):
    def __init__(self, bitmap, *, pixel_shader, width=1, height=1, tile_width=None, tile_height=None, default_tile=0, x=0, y=0):
        self.bitmap, self.pixel_shader, self.width, self.height = bitmap, pixel_shader, width, height
        self.tile_width, self.tile_height = tile_width or bitmap.width, tile_height or bitmap.height
        self._default, self._cells, self.x, self.y = default_tile, {}, x, y
        self.hidden = self.flip_x = self.flip_y = self.transpose_xy = False
        if bitmap.width % self.tile_width or bitmap.height % self.tile_height:
            raise ValueError("Tile size must exactly divide the bitmap's")

    def _area(self):
        return self.width * self.height * self.tile_width * self.tile_height

    def _changed(self):
        self._redraw(self.tile_width * self.tile_height)


class Palette:
    def __init__(self, color_count, *, dither=False):
        self._colors, self._clear = [0] * color_count, set()

    def __len__(self):
        return len(self._colors)

    def __getitem__(self, index):
        return self._colors[index]

    def __setitem__(self, index, color):
        self._colors[index] = color if isinstance(color, int) else color[0] << 16 | color[1] << 8 | color[2]

    def make_transparent(self, index):
        self._clear.add(index)

    def make_opaque(self, index):
        self._clear.discard(index)

    def is_transparent(self, index):
        return index in self._clear


class ColorConverter:
    def __init__(self, **settings):
        pass


class FourWire:
    def __init__(self, spi_bus, *, baudrate=24000000, **pins):
        self._byte_us = 8e6 / baudrate


class I2CDisplay:
    def __init__(self, i2c_bus, *, device_address, reset=None):
        self._byte_us = i2c_bus._byte_us


class Display:
    """With no bus, it is a board's own colour screen."""

    def __init__(self, bus, init_sequence=None, *, width, height, rotation=0, color_depth=16, auto_refresh=True, **settings):
        self.width, self.height, self.rotation, self.auto_refresh, self.brightness = width, height, rotation, auto_refresh, 1.0
        self._pixel_us = (bus or FourWire(None))._byte_us * color_depth / 8
        self._group, self._stale = None, 0

    @property
    def root_group(self):
        return self._group

    @root_group.setter
    def root_group(self, group):
        if group is self._group:
            return
        if self._group is not None:
            self._group._parent = None
        self._group = group
        if group is not None:
            group._parent = self
        self._redraw(self.width * self.height)

    def show(self, group):
        self.root_group = group

    def _redraw(self, pixels):
        self._stale += pixels
        if self.auto_refresh:
            self.refresh()

    def refresh(self, **rates):
        spend(20 + min(self._stale, self.width * self.height) * self._pixel_us)
        self._stale = 0
        return True
