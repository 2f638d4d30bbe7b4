# The jig's own board. A switch stands for the controller's LED that is wired to A0.
rigs:
  ci: { kind: avr, firmware: ../firmware/jig.hex }
controls:
  lamp: { kind: button, pin: A0, active: high, sends: { cc: 2 } }
