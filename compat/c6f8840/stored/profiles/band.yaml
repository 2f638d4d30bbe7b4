version: 1
defaults:
  button: { pull: internal, sends: { channel: 10 } }
  pot: { sends: { channel: 2 } }
  led: { active: low }
  encoder: { speed: 2 }
  matrix: { sample: all }
  bank: { step: 2 }
  strip: { brightness: 200 }
  meter: { decayMs: 300 }
  ring: { track: 3 }
  lcd: { columns: 20 }
  digits: { shows: time }
  oled: { height: 32 }
  motor-fader: { driver: phase }
controls:
  kick: { kind: button, pin: D2, sends: { cc: 20 } }
  gone: { kind: button, pin: D3, sends: { cc: 21 } }
