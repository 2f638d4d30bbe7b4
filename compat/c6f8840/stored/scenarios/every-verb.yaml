version: 1
name: Every verb
middleC: C3
steps:
  - press: kick
  - { expect: { note: C1, channel: 10, value: on }, within: 30 }
  - release: kick
  - { until: { note: 36, channel: 10, value: off }, within: 200 }
  - wait: 50
  - { tap: preset, for: 40 }
  - expect: { program: 5, channel: 10 }
  - { move: filter, to: 0, over: 20 }
  - until: { cc14: 1, channel: 2, value: [16000, 16383] }
  - { turn: jog, by: 1, over: 40 }
  - expect: { cc: 80, channel: 5, value: 1 }
  - send: { cc: 30, value: 100 }
  - until: { light: mute-led, is: on }
  - wait: 100
  - send: B0 1E 01
  - expect: { light: mute-led, is: off }
  - wait: 300
  - expect: nothing
