from supervisor import ticks_ms  # noqa: F401

_PERIOD = 1 << 29


def ticks_add(ticks, delta):
    if not -_PERIOD // 2 < delta < _PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) % _PERIOD


def ticks_diff(later, earlier):
    return (later - earlier + _PERIOD // 2) % _PERIOD - _PERIOD // 2


def ticks_less(one, other):
    return ticks_diff(one, other) < 0
