# Builds an Arduino sketch and checks it with linecheck. Copy this to .github/workflows/, and:
#   - set the repository variable LINECHECK_SOURCE to linecheck's git URL, as git+https://…#COMMIT
#   - change "pedal" to your sketch's folder; the profile's firmware is build/pedal.ino.hex
name: Firmware

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linecheck:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: arduino/setup-arduino-cli@v2

      - name: Build the sketch
        run: |
          arduino-cli core update-index
          arduino-cli core install arduino:avr
          # arduino-cli lib install "MIDI Library"
          arduino-cli compile --fqbn arduino:avr:uno --output-dir build pedal

      - name: Install linecheck
        run: npm install --no-save "${{ vars.LINECHECK_SOURCE }}"

      - name: Check it
        run: node_modules/.bin/linecheck check pedal.yaml --out linecheck-report

      - name: Show the summary
        if: ${{ !cancelled() && hashFiles('linecheck-report/summary.md') != '' }}
        run: cat linecheck-report/summary.md >> "$GITHUB_STEP_SUMMARY"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: linecheck-report
          path: linecheck-report
