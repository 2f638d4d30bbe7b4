from _stream import DATA, UNWIRED, Stream


class Serial(Stream):
    timeout, write_timeout, connected, out_waiting = None, None, True, 0


console, data = Serial(UNWIRED), Serial(DATA)


def enable(*, console=True, data=False):
    pass
