import js
from microcontroller import _User
from supervisor import _ticks_at, ticks_ms


class Event:
    def __init__(self, key_number=0, pressed=True, timestamp=None):
        self.key_number, self.pressed = key_number, pressed
        self.timestamp = ticks_ms() if timestamp is None else timestamp

    @property
    def released(self):
        return not self.pressed

    def __eq__(self, other):
        return isinstance(other, Event) and hash(self) == hash(other)

    def __hash__(self):
        return 2 * self.key_number + self.pressed

    def __repr__(self):
        return "<Event: key_number %d %s>" % (self.key_number, "pressed" if self.pressed else "released")


class EventQueue:
    def __init__(self, scanner):
        self._scanner = scanner

    def get(self):
        if not js.key_count(self._scanner):
            return None
        timestamp, key = _ticks_at(js.key_time(self._scanner)), js.key_event(self._scanner)
        return Event(key >> 1, key & 1 == 1, timestamp)

    def get_into(self, event):
        got = self.get()
        if got:
            event.key_number, event.pressed, event.timestamp = got.key_number, got.pressed, got.timestamp
        return got is not None

    def clear(self):
        js.key_clear(self._scanner)

    @property
    def overflowed(self):
        return js.key_overflowed(self._scanner)

    def __len__(self):
        return js.key_count(self._scanner)

    def __bool__(self):
        return len(self) > 0


class _Scanned(_User):
    def _scan(self, keys, interval, max_events, threshold):
        self._scanner = js.scanner(interval * 1e6, max_events, threshold)
        for key in keys:
            js.scan_key(self._scanner, *key)
        self.key_count, self.events = len(keys), EventQueue(self._scanner)

    def reset(self):
        js.key_reset(self._scanner)


class Keys(_Scanned):
    def __init__(self, pins, *, value_when_pressed, pull=True, interval=0.02, max_events=64, debounce_threshold=1):
        self._claim(*pins)
        for pin in pins if pull else ():
            js.set_mode(pin._number, 2 if value_when_pressed else 1)
        self._scan([(pin._number, bool(value_when_pressed)) for pin in pins], interval, max_events, debounce_threshold)


class KeyMatrix(_Scanned):
    def __init__(self, row_pins, column_pins, columns_to_anodes=True, interval=0.02, max_events=64, debounce_threshold=1):
        self._claim(*(tuple(row_pins) + tuple(column_pins)))
        self._columns = len(column_pins)
        keys = [(column._number, True, row._number) for row in row_pins for column in column_pins]
        self._scan(keys, interval, max_events, debounce_threshold)

    def key_number_to_row_column(self, key_number):
        return divmod(key_number, self._columns)

    def row_column_to_key_number(self, row, column):
        return row * self._columns + column
