"""One button on GP2, which sends CC 20."""

import time

import board
import digitalio
import usb_midi

button = digitalio.DigitalInOut(board.GP2)
button.switch_to_input(pull=digitalio.Pull.UP)
was_down = False

while True:
    is_down = not button.value
    if is_down != was_down:
        usb_midi.ports[1].write(bytes([0xB0, 20, 127 if is_down else 0]))
        was_down = is_down
    time.sleep(0.01)
