extends: ../pedal.jsonc
scenarios: [../scenarios/intro.yaml]
