rigs:
  ci: { kind: avr, firmware: ../firmware/mirror.hex }
  bench: { kind: bench, probe: ./line, reset: true }
controls:
  low: { kind: button, pin: D2, sends: { cc: 2 } }
  high: { kind: button, pin: D3, active: high, sends: { cc: 3, channel: 2 } }
  wiper: { kind: pot, pin: A1, sends: { cc: 15, channel: 3 } }
  light: { kind: led, pin: D9, follows: { cc: 21 } }
