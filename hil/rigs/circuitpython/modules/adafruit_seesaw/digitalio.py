from digitalio import DigitalInOut, Direction, Pull


class DigitalIO(DigitalInOut):
    def __init__(self, seesaw, pin):
        self._seesaw, self._pin, self._value = seesaw, pin, False
        self._direction, self._pull, self._drive_mode = Direction.INPUT, None, None

    def switch_to_input(self, pull=None):
        self._direction, self._pull = Direction.INPUT, pull
        self._seesaw.pin_mode(self._pin, {None: 0, Pull.UP: 2, Pull.DOWN: 3}[pull])

    def switch_to_output(self, value=False, drive_mode=None):
        self._direction = Direction.OUTPUT
        self._seesaw.pin_mode(self._pin, self._seesaw.OUTPUT)
        self.value = value

    @property
    def value(self):
        return self._value if self._direction is Direction.OUTPUT else self._seesaw.digital_read(self._pin)

    @value.setter
    def value(self, value):
        self._value = value
        self._seesaw.digital_write(self._pin, value)
