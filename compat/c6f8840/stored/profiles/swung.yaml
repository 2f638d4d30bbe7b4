quantizer:
  grid: 1/8
  swing: 62
  model: slot
  strength: 90
  window: 45
  threshold: 2
  accents: [110, 70]
  velocity: 50
  humanize: 5
  humanizeVelocity: 3
  seed: 7
  delay: 1
  late: next
  ppq: 480
  bpm: 100
  channel: 2
  outChannel: 3
  notes: [36, 51]
  loop: 4
  origin: 0.5
