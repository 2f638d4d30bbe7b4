# With the files that it names, this has every setting of a profile. No board could be wired so.
$schema: profile.schema.json
version: 1
name: Desk
extends: [venue.json, names.jsonc]
middleC: C3
rigs:
  model: { kind: model, debounceMs: 10, loopMs: 0.5 }
  mega: { kind: avr, board: mega, uart: 1, wire: midi, firmware: ../firmware/pedal.hex }
  nano: { kind: avr, board: nano, wire: debug, firmware: ../firmware/pedal.hex }
  uno: { kind: avr, wire: ble, firmware: ../firmware/pedal.hex }
  usb: { kind: circuitpython, firmware: ../firmware/code.py, midi: usb }
  uart: { kind: circuitpython, firmware: ../firmware, midi: uart }
  hand: { kind: bench, midi: Desk in, midiOut: Desk out }
  probe: { kind: bench, serial: ./line, wire: debug, baud: 115200, probe: COM4, probeBaud: 500000 }
  ble: { kind: bench, serial: COM5, wire: ble }
  din: { kind: bench, serial: COM5, wire: midi }
  jig: { kind: bench, jig: COM6, reset: true, wires: { kick: D4, mute: 5, volume: DAC0 } }
  network: { kind: bench, network: "127.0.0.1:5004" }
  old: null
parts:
  small: { kind: 4051, signal: A8, select: [D3, D4, D5], enable: D6, settleUs: 150 }
  large: { kind: "4067", signal: A9, select: [D7, D8, D9, D10], enable: D18, settleUs: 20 }
  leds: { kind: 74hc595, latch: D11, data: D12, clock: D14, chips: 8 }
  grid: { kind: max7219, latch: D15, data: D16, clock: D17, chips: 1 }
controls:
  kick: { sends: { note: C1, on: 100, off: 0 }, mode: momentary }
  gone: null
  mute:
    kind: button
    pin: 22
    mode: latched
    active: high
    pull: auto
    sends: { cc: 30, channel: 1, on: 127, off: 1 }
    also:
      - { note: 1, channel: 3 }
      - { cc: 0 }
      - { program: 2 }
      - { cc14: 3 }
      - { nrpn: 4 }
      - { pitchBend: true, channel: 16 }
      - { mackie: stop }
  record: { kind: button, pin: d23, mode: latching, active: low, sends: { mackie: record } }
  preset: { kind: button, pin: D24, mode: trigger, sends: { program: 5 } }
  scene: { kind: button, pin: large/0, count: 5, counts: number, sample: 2, sends: { cc: 102 } }
  part: { kind: button, pins: [large/8, large/10], counts: channel, sends: { note: 90 } }
  volume:
    kind: pot
    pin: A0
    sends: { cc: 7 }
    range: [0, 100]
    curve: [[0, 0], [50, 32], [100, 100]]
    also: [{ cc: 11 }]
  filter: { kind: pot, pin: A1, invert: true, sends: { cc14: 1 } }
  depth: { kind: pot, pins: [A2, A3], counts: number, sends: { nrpn: 300 } }
  bend: { kind: pot, pin: small/0, count: 2, counts: channel, sample: all, sends: { pitchBend: true, channel: 12 } }
  master: { kind: pot, pin: A4, sends: { mackie: fader-8 } }
  mute-led:
    kind: led
    pin: LED_BUILTIN
    follows: { cc: 30, on: 100, off: 1, omni: true }
    safe: true
    styles:
      blip: { kind: flash, value: 2, ms: 200 }
      queued: { kind: pulse, value: 3, beats: 1, count: 4, onBeat: true }
      filled: { kind: glow, value: 4, channel: 2, ms: 600 }
      red: { kind: steady, value: 5, color: "#ff0000" }
  pixel:
    kind: led
    pin: D25/0
    active: high
    follows: { note: 100, channel: 4 }
    colors: { on: "#00ff00", off: "0x100000" }
  step: { kind: led, pin: grid/0, count: 2, counts: number, sample: 1, follows: { cc: 110 } }
  playing: { kind: led, pins: [grid/8, grid/9], counts: channel, follows: { cc: 115 } }
  cycling: { kind: led, pin: grid/10, follows: { mackie: play } }
  jog:
    kind: encoder
    pins: { a: D26, b: D27 }
    sends: { cc: 80, channel: 5 }
    mode: twos-complement
    pulses: 4
    speed: 1
    invert: false
    accelerates: true
  pan: { kind: encoder, pins: { a: D28, b: D29 }, sends: { mackie: v-pot-1 }, mode: sign-magnitude, pulses: 2 }
  trim: { kind: encoder, pins: { a: D30, b: D31 }, sends: { cc: 81 }, mode: binary-offset, pulses: 1 }
  zoom: { kind: encoder, pins: { a: D32, b: D33 }, sends: { cc: 82 }, mode: next-address }
  tone: { kind: encoder, pins: { a: D34, b: D35 }, sends: { cc: 85 }, mode: absolute }
  pads:
    kind: matrix
    rows: [D36, D37]
    columns: [D38, D39]
    diodes: to-columns
    sends: { note: 40, channel: 6, on: 90 }
    numbers: [[40, 42], [44, 46]]
    sample: 2
  keys: { kind: matrix, rows: [D40], columns: [D41], diodes: false, sends: { cc: 50, channel: 6 } }
  left: { kind: matrix, rows: [D42], columns: [D43], diodes: true, sends: { mackie: solo-1 } }
  right: { kind: matrix, rows: [D44], columns: [D45], diodes: to-rows, sends: { cc: 52, channel: 6 } }
  page:
    kind: bank
    pins: { next: D46, previous: D47 }
    count: 3
    start: 2
    wrap: false
    step: 1
    changes: channel
    controls: [volume]
    pickup: true
  octave: { kind: bank, pins: { next: D48, previous: D49 }, transpose: [-1, 1], step: 12, changes: number, controls: [pads] }
  layer: { kind: bank, pins: { select: [D103, D104] }, count: 2, controls: [preset] }
  bar:
    kind: strip
    pin: D60
    length: 3
    follows: { note: 110, channel: 7, omni: false }
    order: RGBW
    colors: { 0: "#000000", 127: "#ff0000" }
    brightness: 128
    correction: "#ffe08c"
    index: [2, 0, 1]
    sample: 2
  launch: { kind: strip, pin: D61, length: 2, follows: { cc: 70, channel: 7 }, colors: launchpad, index: reversed }
  armed: { kind: strip, pin: D71, length: 2, follows: { mackie: rec-1 } }
  level: { kind: meter, track: 2, pin: leds/0, length: 4, overload: leds/12, decayMs: 0, active: low }
  peak: { kind: meter, pins: [leds/5, leds/7], active: high }
  halo: { kind: ring, track: 1, pin: leds/16, center: leds/27, active: low }
  crown:
    kind: ring
    pins: [leds/32, leds/33, leds/34, leds/35, leds/36, leds/37, leds/38, leds/39, leds/40, leds/41, leds/42]
    active: high
  names: { kind: lcd, pins: { rs: D72, enable: D73, data: [D74, D75, D76, D77] }, columns: 16, rows: 1, offset: 7 }
  backpack: { kind: lcd, address: 39 }
  time: { kind: digits, pins: { latch: D78, data: D79, clock: D80 }, length: 10, reversed: true }
  assignment: { kind: digits, pins: { latch: D81 }, shows: assignment }
  screen:
    kind: oled
    address: 61
    pictures:
      open: { golden: open.png }
      muted: { send: "90 10 7F", golden: muted.png }
  panel:
    kind: oled
    pins: { select: D82, dc: D83, data: D84, clock: D85 }
    height: 64
    pictures: { blank: { golden: not-drawn-yet.png } }
  fader:
    kind: motor-fader
    pins: { wiper: A10, direction: D86, pwm: D87, touch: D88, send: D89, enable: D90 }
    driver: inputs
    invert: true
    via: midi
    sends: { mackie: fader-1 }
    follows: { mackie: fader-2 }
    touch: { mackie: fader-touch-1 }
  send:
    kind: motor-fader
    pins: { wiper: A11, direction: D91, pwm: D92, touch: D93 }
    sends: { cc: 90, channel: 8 }
    follows: { cc14: 9, channel: 8 }
    touch: { note: 3, channel: 8 }
  return:
    kind: motor-fader
    pins: { wiper: A12, direction: D94, pwm: D95, touch: D96 }
    sends: { cc14: 10, channel: 8 }
    follows: { pitchBend: true, channel: 9 }
    touch: { cc: 91, channel: 8 }
  aux:
    kind: motor-fader
    pins: { wiper: A13, direction: D97, pwm: D98 }
    sends: { pitchBend: true, channel: 15 }
    follows: { cc: 92, channel: 8 }
  remote: { kind: motor-fader, pins: { wiper: A14, direction: D99, pwm: D100 }, via: i2c, index: 1, address: 9 }
  tuned:
    kind: motor-fader
    pins: { wiper: A15, direction: D101, pwm: D102 }
    via: tuning
    index: 2
    gains: { usual: { kp: 6, ki: 2, kd: 0.035, cutoff: 60, max: 200 } }
midi:
  echo: true
  realtime: [clock, start, continue, stop, active-sensing, reset]
  startup: [{ program: 0, channel: 2 }, { note: 0 }, { cc: 121 }, { cc14: 0 }, { nrpn: 1 }, { pitchBend: true, channel: 14 }]
scenarios: [../scenarios/every-verb.yaml]
budgets:
  input.latency: { p99: 5 }
looper:
  project: ../projects/master.lpproj
  device: Pedal
  defer: true
  tempo: 100
  beatsPerBar: 3
  quantize: bar
  holdMs: 600
  doubleTapMs: 300
  recordIfEmpty: false
  clips:
    Verse: { state: empty, feedback: mute-led }
    Chorus: { state: stopped, feedback: { cc: 31, channel: 2 } }
    Bridge: { state: playing }
    Solo: { state: recording }
    Outro: { state: overdubbing }
  widgets:
    Reverb: { value: 0.5 }
    Dial: { steps: 4 }
  texts:
    title: { display: { offset: 16, width: 8 } }
    cue: { display: { header: F0 7D 01, width: 4 } }
  menus:
    scenes:
      open: record
      turn: { cc: 80, channel: 5 }
      relative: true
      items: [{ play: Verse }, { stop: Verse }]
  bindings:
    - { tap: kick, do: { toggle: Verse } }
    - { hold: kick, defer: false, do: [{ clear: Verse }, { mute: Chorus }] }
    - { doubleTap: { note: 50, channel: 2 }, do: { record: Verse } }
    - { release: { cc: 51 }, do: { press: Reverb } }
    - { tap: { program: 9 }, do: [{ play: Chorus }, { stop: Bridge }, { set: Dial, to: 1 }] }
    - { value: volume, do: { set: Reverb, range: [1, 0] } }
    - { after: Verse, event: Play, do: [{ text: title, to: Verse }, { send: B0 14 7F }] }
  feedback:
    - { watch: Verse, enter: queued, light: mute-led, show: queued, quantize: beat, priority: 1 }
    - { watch: Verse, leave: muted, light: mute-led, show: blip, quantize: 2 }
    - { watch: Reverb, above: 0.75, light: mute-led, show: red, quantize: none }
    - { watch: Reverb, below: 0.25, light: mute-led, show: filled }
