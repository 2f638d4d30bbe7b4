"""Each read asks for a register, waits for the chip, and then fetches it. The chip samples when it is asked."""

import time

import js


class Seesaw:
    INPUT, OUTPUT, INPUT_PULLUP, INPUT_PULLDOWN = range(4)
    chip_id = 0x87

    def __init__(self, i2c_bus, addr=0x49, drdy=None, reset=True):
        self._bus, self._address, self._numbers, self._positions = i2c_bus, addr, {}, {}
        if reset:
            self.sw_reset()
        self._fetch(1, self._write(0))
        self.get_version()

    def _number(self, pin):
        if pin not in self._numbers:
            self._numbers[pin] = js.pin("0x%x/%d" % (self._address, pin))
        return self._numbers[pin]

    def _write(self, count):
        self._bus._transfer(2 + count)

    def _fetch(self, count, value, delay=0.008):
        time.sleep(delay)
        self._bus._transfer(count)
        return value

    def sw_reset(self, post_reset_delay=0.5):
        self._write(1)
        time.sleep(post_reset_delay)

    def get_version(self):
        # Scripts check the product: it is taken from the usual address of each.
        self._write(0)
        return self._fetch(4, {0x36: 4991, 0x49: 5740, 0x3A: 5296, 0x50: 5743}.get(self._address, 5295) << 16)

    def pin_mode_bulk(self, pins, mode, first=0):
        for _ in range(1 if mode in (self.INPUT, self.OUTPUT) else 3):
            self._write(4)
        for pin in range(32):
            if pins >> pin & 1:
                js.set_mode(self._number(first + pin), (0, 3, 1, 2)[mode])

    def pin_mode_bulk_b(self, pins, mode):
        self.pin_mode_bulk(pins, mode, 32)

    def pin_mode(self, pin, mode):
        self.pin_mode_bulk(1, mode, pin)

    def digital_write_bulk(self, pins, value, first=0):
        self._write(4)
        for pin in range(32):
            if pins >> pin & 1:
                js.write(self._number(first + pin), 1 if value else 0)

    def digital_write(self, pin, value):
        self.digital_write_bulk(1, value, pin)

    def digital_read_bulk(self, pins, delay=0.008, first=0):
        self._write(0)
        return self._fetch(4, js.read_bulk(self._address, pins & 0x3FFFFFFF, first), delay)

    def digital_read_bulk_b(self, pins, delay=0.008):
        return self.digital_read_bulk(pins, delay, 32)

    def digital_read(self, pin):
        self._write(0)
        return self._fetch(4, js.read(self._number(pin)))

    def analog_read(self, pin, delay=0.008):
        if pin not in self._numbers:
            js.set_mode(self._number(pin), 0)
        self._write(0)
        return self._fetch(2, js.analog(self._number(pin)), delay)

    def analog_write(self, pin, value, delay=0.001):
        if pin not in self._numbers:
            js.set_mode(self._number(pin), 0)
        self._write(3)
        js.dim(self._number(pin), value)
        time.sleep(delay)

    def encoder_position(self, encoder=0):
        self._write(0)
        return self._fetch(4, self._positions.get(encoder, 0))

    def set_encoder_position(self, pos, encoder=0):
        self._write(4)
        self._positions[encoder] = pos

    def encoder_delta(self, encoder=0):
        return 0 * self.encoder_position(encoder)

    def _set(self, *values, **named):
        self._write(4)

    set_GPIO_interrupts = set_pwm_freq = enable_encoder_interrupt = disable_encoder_interrupt = _set
