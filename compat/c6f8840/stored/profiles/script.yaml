rigs:
  ci: { kind: circuitpython, firmware: ../firmware/code.py }
controls:
  drums: { kind: button, pin: GP2, sends: { cc: 20 } }
