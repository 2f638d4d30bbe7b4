"""As the real library, it knows no running status, and takes a real-time byte within a message for data."""

from js import spend

from .midi_message import MIDIBadEvent, MIDIMessage, MIDIUnknownEvent, _known

# Its own Python: a look at an empty port, reading one message, and writing one.
_LOOK_US, _READ_US, _WRITE_US = 100, 350, 150


class MIDI:
    def __init__(self, midi_in=None, midi_out=None, *, in_channel=None, out_channel=0, in_buf_size=30, debug=False):
        if midi_in is None and midi_out is None:
            raise ValueError("No midi_in or midi_out provided")
        self._midi_in, self._midi_out, self._in_buf, self._in_buf_size = midi_in, midi_out, b"", in_buf_size
        self.in_channel, self.out_channel = in_channel, out_channel

    @property
    def in_channel(self):
        return self._in_channel

    @in_channel.setter
    def in_channel(self, channel):
        self._in_channel = tuple(range(16)) if channel is None or channel == "ALL" else channel
        self._channels = self._in_channel if isinstance(self._in_channel, tuple) else (channel,)
        if not all(each in range(16) for each in self._channels):
            raise RuntimeError("Invalid input channel")

    @property
    def out_channel(self):
        return self._out_channel

    @out_channel.setter
    def out_channel(self, channel):
        if not 0 <= channel <= 15:
            raise RuntimeError("Invalid output channel")
        self._out_channel = channel

    def receive(self):
        spend(_LOOK_US)
        room = self._in_buf_size - len(self._in_buf)
        fresh = self._midi_in.read(room) if room > 0 else None
        if fresh:
            self._in_buf += fresh
        while self._in_buf:
            length, message = self._first()
            if not length:
                break
            self._in_buf = self._in_buf[length:]
            if message and (message.channel is None or message.channel in self._channels):
                return message
        return None

    def _first(self):
        """The length of what the buffer starts with, or 0 if that is not whole yet; and its message."""
        waiting = self._in_buf
        status = waiting[0]
        if status < 0x80:
            return 1, None
        kind = _known.get(status if status >= 0xF0 else status & 0xF0)
        length = kind.LENGTH if kind else 1
        if length < 0:
            length = ([at + 1 for at in range(1, len(waiting)) if waiting[at] >= 0x80] + [0])[0]
            if not length or waiting[length - 1] != 0xF7:
                return 0, None
        if length > len(waiting):
            return 0, None
        spend(_READ_US)
        try:
            return length, kind.from_bytes(waiting[:length]) if kind else MIDIUnknownEvent(status)
        except (ValueError, TypeError) as error:
            return length, MIDIBadEvent(waiting[:length], error)

    def send(self, msg, channel=None):
        data = b""
        for message in [msg] if isinstance(msg, MIDIMessage) else msg:
            spend(_WRITE_US)
            MIDIMessage.__init__(message, channel=self._out_channel if channel is None else channel)
            data += message.__bytes__()
        self._send(data, len(data))

    def _send(self, packet, num):
        self._midi_out.write(packet, num)
