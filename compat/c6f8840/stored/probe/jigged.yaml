rigs:
  bench: { kind: bench, jig: ./line, wires: { drums: D4, drums-led: A0 } }
controls:
  drums: { kind: button, active: high, sends: { cc: 20 } }
  drums-led: { kind: led, follows: { cc: 20 } }
