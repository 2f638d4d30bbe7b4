name: Example console
rigs:
  ci: { kind: avr, board: nano, firmware: console.hex }
controls:
  mute: { kind: button, pin: D2, mode: latched, sends: { cc: 30 } }
  record: { kind: button, pin: D3, mode: latching, sends: { note: 62 } }
  preset: { kind: button, pin: D4, active: high, sends: { program: 5 } }
  filter: { kind: pot, pin: A6, sends: { cc14: 1 } }
  bend: { kind: pot, pin: A7, invert: true, sends: { pitchBend: true } }
  depth: { kind: pot, pin: A0, sends: { nrpn: 300 } }
  mute-led: { kind: led, pin: D7, active: low, follows: { cc: 30, omni: true } }
