"""A change counts once the input has read the same, at two updates, for the whole interval."""

from js import milliseconds, spend

_UPDATE_US = 60


class Debouncer:
    def __init__(self, io_or_predicate, interval=0.010):
        self.function = (lambda: io_or_predicate.value) if hasattr(io_or_predicate, "value") else io_or_predicate
        self.value = self._last_read = bool(self.function())
        self.interval, self.rose, self.fell, self.last_duration = interval, False, False, 0
        self._steady_since = self._changed_at = 0

    def update(self, new_state=None):
        spend(_UPDATE_US)
        now, read = milliseconds(), bool(self.function() if new_state is None else new_state)
        self.rose = self.fell = False
        if read != self._last_read:
            self._last_read, self._steady_since = read, now
        elif read != self.value and now - self._steady_since >= int(self.interval * 1000):
            self.value, self.rose, self.fell = read, read, not read
            self.last_duration = (now - self._changed_at) / 1000
            self._steady_since = self._changed_at = now

    @property
    def current_duration(self):
        return (milliseconds() - self._changed_at) / 1000


class Button(Debouncer):
    def __init__(self, pin, short_duration_ms=200, long_duration_ms=500, value_when_pressed=False, **settings):
        super().__init__(pin, **settings)
        self.short_duration_ms, self.long_duration_ms = short_duration_ms, long_duration_ms
        self.value_when_pressed = value_when_pressed
        self.pressed = self.released = self.long_press = self._was_long = False
        self.short_count = self._presses = 0
        self._edge_at = milliseconds()

    def update(self, new_state=None):
        super().update(new_state)
        is_down, has_changed, now = self.value == self.value_when_pressed, self.rose or self.fell, milliseconds()
        self.pressed, self.released = has_changed and is_down, has_changed and not is_down
        if has_changed:
            self._edge_at, self._presses, self._was_long = now, self._presses + is_down, False
        elif is_down and not self._was_long and now - self._edge_at > self.long_duration_ms:
            self.long_press = self._was_long = True
            self.short_count, self._presses = self._presses - 1, 0
        elif not is_down and self._presses and now - self._edge_at > self.short_duration_ms:
            self.short_count, self._presses = self._presses, 0
        else:
            self.long_press, self.short_count = False, 0
