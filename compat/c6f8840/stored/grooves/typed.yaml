version: 1
name: Typed
about: Every setting of a groove
grid: 1/16
beats: 0.5
quantize: 25
velocity: 50
points:
  - { at: 0, step: 0, velocity: 110, notes: 4 }
  - { at: 0.3 }
