version: 1
name: Intro
golden: intro.golden.json
toleranceMs: 2
steps:
  - press: drums
  - { expect: { cc: 20, value: on }, within: 30 }
  - send: { cc: 20 }
  - until: { light: drums-led, is: on }
  - { move: volume, to: 100 }
  - expect: { cc: 7, value: [125, 127] }
  - send: B0 14 00
  - expect: { light: drums-led, is: off }
  - release: drums
