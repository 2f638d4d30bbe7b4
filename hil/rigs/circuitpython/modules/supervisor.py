from js import milliseconds

# As on a board, the count starts so that it wraps about 65 seconds after power-on.
_FIRST_TICK = (1 << 29) - 65536


def _ticks_at(ms):
    return (_FIRST_TICK + ms) & (1 << 29) - 1


def ticks_ms():
    return _ticks_at(milliseconds())


class Runtime:
    autoreload = True
    usb_connected = True
    serial_connected = False
    serial_bytes_available = 0


runtime = Runtime()


def reload():
    raise NotImplementedError("supervisor.reload()")


def disable_autoreload():
    pass


def set_usb_identification(*names, **settings):
    pass
