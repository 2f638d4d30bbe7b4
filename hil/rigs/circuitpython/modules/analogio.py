from js import analog
from microcontroller import _User


class AnalogIn(_User):
    reference_voltage = 3.3

    def __init__(self, pin):
        self._number = self._claim(pin)

    @property
    def value(self):
        counts = analog(self._number)
        return counts << 6 | counts >> 4


class AnalogOut(_User):
    def __init__(self, pin):
        self._claim(pin)
        self.value = 0
