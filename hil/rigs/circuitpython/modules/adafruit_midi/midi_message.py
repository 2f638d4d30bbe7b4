_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
# By status byte, less its channel: the kinds of message that have been imported.
_known = {}


def note_parser(note):
    """A number, or a name such as "C4", which is 60."""
    if not isinstance(note, str):
        return note
    if len(note) < 2 or note[0].upper() not in _SEMITONES:
        raise ValueError("Bad note")
    accidental = {"#": 1, "b": -1}.get(note[1], 0)
    return 12 * (int(note[1 + abs(accidental) :]) + 1) + _SEMITONES[note[0].upper()] + accidental


class MIDIMessage:
    _STATUS, _FIELDS, LENGTH = None, (), 1

    def __init__(self, *, channel=None):
        if channel is not None and not 0 <= channel <= 15:
            raise ValueError("Channel must be 0-15 or None")
        self.channel = channel

    def _hold(self, channel, *values, top=127):
        MIDIMessage.__init__(self, channel=channel)
        for name, value in zip(self._FIELDS, values):
            if not 0 <= value <= top:
                raise ValueError("Out of range")
            setattr(self, name, value)

    @classmethod
    def register_message_type(cls):
        _known[cls._STATUS] = cls

    @classmethod
    def from_bytes(cls, data):
        return cls(*data[1:], channel=data[0] & 15) if data[0] < 0xF0 else cls()

    def _data(self):
        return [getattr(self, name) for name in self._FIELDS]

    def __bytes__(self):
        return bytes([self._STATUS | (self.channel & 15 if self._STATUS < 0xF0 else 0)] + self._data())

    def __repr__(self):
        fields = ", ".join("%s=%r" % (name, getattr(self, name)) for name in self._FIELDS + ("channel",))
        return "%s(%s)" % (type(self).__name__, fields)


class MIDIUnknownEvent(MIDIMessage):
    _FIELDS = ("status",)

    def __init__(self, status):
        self.status, self.channel = status, None


class MIDIBadEvent(MIDIMessage):
    _FIELDS = ("data",)

    def __init__(self, msg_bytes, exception):
        self.data, self.exception_text, self.channel = bytes(msg_bytes), repr(exception), None
