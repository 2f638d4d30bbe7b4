from .midi_message import MIDIMessage, note_parser


class NoteOn(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0x90, ("note", "velocity"), 3

    def __init__(self, note, velocity=127, *, channel=None):
        self._hold(channel, note_parser(note), velocity)


class NoteOff(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0x80, ("note", "velocity"), 3

    def __init__(self, note, velocity=0, *, channel=None):
        self._hold(channel, note_parser(note), velocity)


class PolyphonicKeyPressure(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xA0, ("note", "pressure"), 3

    def __init__(self, note, pressure, *, channel=None):
        self._hold(channel, note_parser(note), pressure)


class ControlChange(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xB0, ("control", "value"), 3

    def __init__(self, control, value, *, channel=None):
        self._hold(channel, control, value)


class ProgramChange(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xC0, ("patch",), 2

    def __init__(self, patch, *, channel=None):
        self._hold(channel, patch)


class ChannelPressure(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xD0, ("pressure",), 2

    def __init__(self, pressure, *, channel=None):
        self._hold(channel, pressure)


class PitchBend(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xE0, ("pitch_bend",), 3

    def __init__(self, pitch_bend, *, channel=None):
        self._hold(channel, pitch_bend, top=16383)

    def _data(self):
        return [self.pitch_bend & 127, self.pitch_bend >> 7]

    @classmethod
    def from_bytes(cls, data):
        return cls(data[1] | data[2] << 7, channel=data[0] & 15)


class SystemExclusive(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xF0, ("manufacturer_id", "data"), -1

    def __init__(self, manufacturer_id, data):
        self.manufacturer_id, self.data, self.channel = bytes(manufacturer_id), bytes(data), None

    def _data(self):
        return list(self.manufacturer_id + self.data) + [0xF7]

    @classmethod
    def from_bytes(cls, data):
        end = 2 if data[1] else 4
        return cls(data[1:end], data[end:-1])


class MtcQuarterFrame(MIDIMessage):
    _STATUS, _FIELDS, LENGTH = 0xF1, ("type", "value"), 2

    def __init__(self, msgtype, value):
        self._hold(None, msgtype, value, top=15)

    def _data(self):
        return [self.type << 4 | self.value]

    @classmethod
    def from_bytes(cls, data):
        return cls(data[1] >> 4, data[1] & 15)


class TimingClock(MIDIMessage):
    _STATUS = 0xF8


class Start(MIDIMessage):
    _STATUS = 0xFA


class Continue(MIDIMessage):
    _STATUS = 0xFB


class Stop(MIDIMessage):
    _STATUS = 0xFC


class ActiveSensing(MIDIMessage):
    _STATUS = 0xFE


class Reset(MIDIMessage):
    _STATUS = 0xFF
