from js import is_closed, spend
from microcontroller import _User

# Ten charges of the pad through a megohm.
_READ_US = 300


class TouchIn(_User):
    """A button's contact is the finger."""

    def __init__(self, pin, pull=None):
        self._number = self._claim(pin)
        self.threshold = self.raw_value * 105 // 100 + 100

    @property
    def raw_value(self):
        spend(_READ_US)
        return 4000 if is_closed(self._number) else 1000

    @property
    def value(self):
        return self.raw_value > self.threshold
