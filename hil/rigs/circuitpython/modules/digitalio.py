from js import read, set_mode, write
from microcontroller import _User


class Direction:
    INPUT, OUTPUT = "digitalio.Direction.INPUT", "digitalio.Direction.OUTPUT"


class Pull:
    UP, DOWN = "digitalio.Pull.UP", "digitalio.Pull.DOWN"


class DriveMode:
    PUSH_PULL, OPEN_DRAIN = "digitalio.DriveMode.PUSH_PULL", "digitalio.DriveMode.OPEN_DRAIN"


# The rig's numbers for what a pin is.
_MODES = {None: 0, Pull.UP: 1, Pull.DOWN: 2, DriveMode.PUSH_PULL: 3, DriveMode.OPEN_DRAIN: 4}


class DigitalInOut(_User):
    def __init__(self, pin):
        self._number = self._claim(pin)
        self._direction, self._pull, self._drive_mode = Direction.INPUT, None, DriveMode.PUSH_PULL

    def switch_to_input(self, pull=None):
        self._direction, self._pull = Direction.INPUT, pull
        set_mode(self._number, _MODES[pull])

    def switch_to_output(self, value=False, drive_mode=DriveMode.PUSH_PULL):
        self._direction, self._drive_mode = Direction.OUTPUT, drive_mode
        self.value = value
        set_mode(self._number, _MODES[drive_mode])

    @property
    def value(self):
        return read(self._number)

    @value.setter
    def value(self, value):
        if self._direction is Direction.INPUT:
            raise RuntimeError("Cannot set value when direction is input.")
        write(self._number, 1 if value else 0)

    @property
    def direction(self):
        return self._direction

    @direction.setter
    def direction(self, direction):
        self.switch_to_output() if direction is Direction.OUTPUT else self.switch_to_input()

    @property
    def pull(self):
        return self._pull

    @pull.setter
    def pull(self, pull):
        if self._direction is Direction.OUTPUT:
            raise RuntimeError("Pull not used when direction is output.")
        self.switch_to_input(pull)

    @property
    def drive_mode(self):
        return self._drive_mode

    @drive_mode.setter
    def drive_mode(self, drive_mode):
        self.switch_to_output(self.value, drive_mode)
