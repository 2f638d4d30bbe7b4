from displayio import FourWire  # noqa: F401
