version: 1
name: Drummer
about: Extracted from loose.mid
grid: 1/16
beats: 1
points:
  - at: 0.058333
    step: 0
    velocity: 93
    notes: 5
  - at: 0.228125
    step: 1
    velocity: 78
    notes: 4
  - at: 0.523958
    step: 2
    velocity: 93
    notes: 6
  - at: 0.7875
    step: 3
    velocity: 84
    notes: 4
