class PWMOut:
    def __init__(self, seesaw, pin):
        self._seesaw, self._pin, self._duty, self.frequency = seesaw, pin, 0, 0

    @property
    def duty_cycle(self):
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty):
        if not 0 <= duty <= 65535:
            raise ValueError("Must be 0 to 65535")
        self._duty = duty
        self._seesaw.analog_write(self._pin, duty)
