# Every check, and every limit, at the top of its range where it has no default.
extends: script.yaml
budgets:
  boot.quiet: { bootMs: 120000 }
  idle.quiet: { durationMs: 20000 }
  button.mapping: {}
  button.debounce: { bounceMs: 6.2, gapMs: 2, uptimeMs: 66000 }
  button.repeat: { rate: 10, tapMs: 30 }
  button.chord: { spreadMs: 20 }
  input.latency: { p99: 10, jitter: 1, releaseP99: 10000, samples: 200 }
  pot.range: { missing: 128 }
  pot.hysteresis: { noise: 2 }
  pot.settle: { max: 50 }
  pot.curve: { steps: 2 }
  pot.crosstalk: { steps: 1 }
  feedback.mapping: {}
  feedback.latency: { p99: 20, samples: 100 }
  feedback.burst: { messages: 256, rate: 100000 }
  feedback.channel: {}
  feedback.echo: {}
  feedback.style: { toleranceMs: 20, flashesPerSecond: 3 }
  midi.wellformed: {}
  midi.stuck-note: {}
  midi.running-status: {}
  midi.realtime: {}
  midi.note-off: {}
  encoder.steps: { rate: 60, bounceMs: 2 }
  matrix.ghosting: {}
  bank.addresses: {}
  bank.stuck-note: {}
  bank.pickup: {}
  strip.colors: {}
  strip.refresh: {}
  meter.levels: {}
  meter.decay: { percent: 15 }
  meter.ring: {}
  display.text: { settleMs: 500 }
  display.image: { pixels: 0, settleMs: 500 }
  fader.step: { percent: 3, settleMs: 250, swings: 2 }
  fader.touch: { touchMs: 100 }
  fader.idle: {}
  fader.stall: { driveMs: 5000 }
  link.roundtrip: { samples: 1000, timeoutMs: 1000, p99: 60000 }
  link.throughput: { rate: 3125, timeoutMs: 1000 }
  link.framing: { timeoutMs: 1000 }
  groove.timing: { errorMs: 3, lagMs: 10, notes: 48 }
  looper.gestures: { rounds: 9, bounceMs: 6.2 }
  looper.sync: {}
  scenario.steps: {}
  scenario.golden: {}
  soak.worst: { worstMs: 20, seconds: 604800, from: 20160, to: 20160 }
  soak.drift: { driftMs: 0.5 }
