from displayio import Display as BusDisplay  # noqa: F401
