import js
from microcontroller import _User


class IncrementalEncoder(_User):
    def __init__(self, pin_a, pin_b, divisor=4):
        self._claim(pin_a, pin_b)
        self._encoder = js.encoder(pin_a._number, pin_b._number)
        self.divisor, self._position, self._counted = divisor, 0, 0

    @property
    def position(self):
        steps = int((js.edges(self._encoder) - self._counted) / self.divisor)
        self._counted += steps * self.divisor
        self._position += steps
        return self._position

    @position.setter
    def position(self, position):
        self._position, self._counted = position, js.edges(self._encoder)
