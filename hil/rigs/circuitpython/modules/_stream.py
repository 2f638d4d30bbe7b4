from js import microseconds, receive, send, spend, waiting
from uctypes import addressof

USB, UART, DATA, UNWIRED = range(4)
# A read that waits looks at its port this often.
_LOOK_US = 100


class Stream:
    """One of the rig's ports. `timeout` is how long a read waits for each next byte."""

    timeout = 0

    def __init__(self, port):
        self._port = port

    @property
    def in_waiting(self):
        return spend(40) or 0 if self._port == UNWIRED else waiting(self._port)

    def _await(self):
        count = self.in_waiting
        if count or self.timeout == 0:
            return count
        until_us = microseconds() + (1e12 if self.timeout is None else self.timeout * 1e6)
        while not count and microseconds() < until_us:
            spend(_LOOK_US)
            count = self.in_waiting
        return count

    def readinto(self, buffer, nbytes=None):
        got, wanted = 0, len(buffer) if nbytes is None else min(nbytes, len(buffer))
        while got < wanted and self._await():
            got += receive(self._port, addressof(buffer) + got, wanted - got)
        return got

    def read(self, nbytes=None):
        if nbytes == 0 or not self._await():
            return b""
        buffer = bytearray(4096 if nbytes is None or nbytes < 0 else nbytes)
        return bytes(buffer[: self.readinto(buffer)])

    def readline(self):
        line = b""
        while not line.endswith(b"\n") and self._await():
            line += self.read(1)
        return line

    def write(self, buffer, nbytes=None):
        data = buffer.encode() if isinstance(buffer, str) else bytes(memoryview(buffer))
        count = len(data) if nbytes is None else min(nbytes, len(data))
        if self._port != UNWIRED:
            send(self._port, addressof(data), count)
        return count

    def reset_input_buffer(self):
        while self.in_waiting:
            self.read(1)

    def flush(self):
        pass
