import js

_claimed = set()


class Pin:
    def __init__(self, name):
        self._name, self._number = name, js.pin(name)

    def __repr__(self):
        return "board." + self._name


class _User:
    """Something that holds pins, each of which can have only one user at a time."""

    _pins = ()

    def _claim(self, *pins):
        for pin in pins:
            if not isinstance(pin, Pin):
                raise TypeError("pin must be of type Pin, not " + type(pin).__name__)
            if pin._number in _claimed:
                raise ValueError(pin._name + " in use")
            _claimed.add(pin._number)
            js.set_mode(pin._number, 0)
        self._pins = pins
        return pins[0]._number if pins else None

    def deinit(self):
        for pin in self._pins:
            _claimed.discard(pin._number)
            js.set_mode(pin._number, 0)
        self._pins = ()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.deinit()


class _Pins:
    def __getattr__(self, name):
        return Pin(name.replace("GPIO", "GP"))


class Processor:
    frequency, temperature, voltage, uid = 125000000, 25.0, 3.3, bytearray(8)


pin, cpu, nvm = _Pins(), Processor(), bytearray(b"\xff" * 4096)


def delay_us(us):
    js.spend(us)


def reset():
    raise NotImplementedError("microcontroller.reset()")
