middleC: C4
quantizer: { shuffle: true, model: nearest, notes: [C4, C5] }
