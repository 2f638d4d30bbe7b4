"""There is no keyboard or mouse: scripts import this to turn them off."""

devices = ()


def disable():
    pass
