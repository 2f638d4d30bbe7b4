from collections import namedtuple

from js import microseconds, milliseconds, wait

struct_time = namedtuple("struct_time", "tm_year tm_mon tm_mday tm_hour tm_min tm_sec tm_wday tm_yday tm_isdst")


def sleep(seconds):
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    # A board rounds to whole milliseconds.
    wait(20.0 + 1000 * int(seconds * 1000 + 0.5))


def monotonic():
    return milliseconds() / 1000


def monotonic_ns():
    return int(microseconds()) * 1000


def time():
    """A board with no clock set starts at the year 2000."""
    return 946684800 + milliseconds() // 1000


def localtime(seconds=None):
    seconds = time() if seconds is None else seconds
    return struct_time(2000, 1, 1, seconds // 3600 % 24, seconds // 60 % 60, seconds % 60, 5, 1, -1)
