"""Readies the interpreter: mounts the drive, and defines `run`."""

import builtins
import io
import sys

import js
import vfs
from uctypes import addressof

_ENOENT, _EISDIR, _EROFS = 2, 21, 30


class Drive:
    """Read-only, as CIRCUITPY is to its own script."""

    folder = "/"

    def mount(self, is_read_only, make):
        pass

    def _path(self, path):
        return path if path.startswith("/") else self.folder + "/" + path

    def _size(self, path):
        size = js.size(self._path(path))
        if size < -1:
            raise OSError(_ENOENT, "No such file/directory: " + path)
        return size

    def stat(self, path):
        # Compiled modules are in CircuitPython's own format, and count as missing.
        if path.endswith(".mpy"):
            raise OSError(_ENOENT)
        size = self._size(path)
        return (0x4000 if size < 0 else 0x8000, 0, 0, 0, 0, 0, max(0, size), 0, 0, 0)

    def open(self, path, mode):
        if set(mode) & set("wax+"):
            self._refuse()
        size = self._size(path)
        if size < 0:
            raise OSError(_EISDIR)
        data = bytearray(size)
        js.load(self._path(path), addressof(data), size)
        return io.BytesIO(data) if "b" in mode else io.StringIO(data)

    def ilistdir(self, path):
        if self._size(path) >= 0:
            raise OSError(_ENOENT)
        names = js.names(self._path(path)).split("/")
        return iter([(name, 0x4000 if self._size(path + "/" + name) < 0 else 0x8000, 0) for name in names if name and js.size(self._path(path) + "/" + name) > -2])

    def chdir(self, path):
        self.folder = self._path(path)

    def getcwd(self):
        return self.folder

    def _refuse(self, *paths):
        raise OSError(_EROFS, "Read-only filesystem")

    mkdir = remove = rename = rmdir = _refuse


vfs.umount("/")
vfs.mount(Drive(), "/")
sys.path[:] = ["/.rig", "/", "/lib", ".frozen"]
builtins._linecheck_turn = js.turn


def stand_in_classes():
    modules = [each for each in sys.modules.values() if getattr(each, "__file__", "").startswith("/.rig")]
    return [name for module in modules for name, value in module.__dict__.items() if isinstance(value, type)]


def run(name):
    traceback = io.StringIO()
    try:
        with open("/" + name) as file:
            code = compile(file.read(), name, "exec")
        exec(code, {"__name__": "__main__", "__file__": name})
    except SystemExit:
        pass
    except BaseException as error:
        sys.print_exception(error, traceback)
    js.end(traceback.getvalue(), " ".join(stand_in_classes()))


# Compiled once, and not at every power-on.
import adafruit_pixelbuf, analogio, busio, digitalio, time, usb_midi  # noqa: E401, E402, F401
