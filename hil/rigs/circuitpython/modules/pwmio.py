from js import dim
from microcontroller import _User


class PWMOut(_User):
    def __init__(self, pin, *, duty_cycle=0, frequency=500, variable_frequency=False):
        self._number, self._duty, self.frequency = self._claim(pin), None, frequency
        self.duty_cycle = duty_cycle

    @property
    def duty_cycle(self):
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty):
        if not isinstance(duty, int):
            raise TypeError("can't convert float to int")
        if not 0 <= duty <= 65535:
            raise ValueError("duty_cycle must be 0-65535")
        self._duty = duty
        dim(self._number, duty)
