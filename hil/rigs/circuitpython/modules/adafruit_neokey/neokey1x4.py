from adafruit_seesaw.neopixel import NeoPixel
from adafruit_seesaw.seesaw import Seesaw

_PIXEL_PIN, _KEY_PINS = 3, (4, 5, 6, 7)


class NeoKey1x4(Seesaw):
    def __init__(self, i2c_bus, interrupt=False, addr=0x30):
        super().__init__(i2c_bus, addr)
        self.interrupt_enabled, self.pixels = interrupt, NeoPixel(self, _PIXEL_PIN, 4, brightness=0.2)
        for pin in _KEY_PINS:
            self.pin_mode(pin, self.INPUT_PULLUP)

    def __getitem__(self, index):
        if index not in range(4):
            raise RuntimeError("Index must be 0 thru 3")
        return not self.digital_read(_KEY_PINS[index])

    def get_keys(self):
        levels = self.digital_read_bulk(0xF0)
        return [not levels >> pin & 1 for pin in _KEY_PINS]
