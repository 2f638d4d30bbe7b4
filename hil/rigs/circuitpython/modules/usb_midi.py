from _stream import USB, Stream


class PortIn(Stream):
    pass


class PortOut(Stream):
    pass


ports = (PortIn(USB), PortOut(USB))


def enable():
    pass


def set_names(**names):
    pass
