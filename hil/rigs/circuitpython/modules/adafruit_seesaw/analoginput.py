class AnalogInput:
    reference_voltage = 3.3

    def __init__(self, seesaw, pin, delay=0.008):
        self._read = lambda: seesaw.analog_read(pin, delay)

    @property
    def value(self):
        return self._read()

    def deinit(self):
        pass
