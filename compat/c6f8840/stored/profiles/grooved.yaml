quantizer: { groove: ../grooves/drummer.json, model: offset, quantize: 50, late: now }
