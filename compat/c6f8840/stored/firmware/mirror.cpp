// The probe's agent on a bare Uno, which answers each event with MIDI. mirror.hex is this file,
// built by firmware/compile.ts against the agent.h of c6f8840.
//
//   An input is set     CC: its role as the channel, its pin as the number, counts / 8 as the value
//   A MIDI byte comes   the same byte; and a data byte sets the first light, to 255 from 64 up
//   Reset is let go     Tune Request

#include <avr/interrupt.h>
#include <avr/io.h>

#include "linecheck/agent.h"

static uint32_t clockUs;
static uint16_t clockTicks;

// Timer 1 counts half microseconds.
static uint32_t readClock() {
  uint16_t us = (uint16_t)(TCNT1 - clockTicks) / 2;
  clockTicks += 2 * us;
  return clockUs += us;
}

struct Board {
  static const uint8_t KIND = 0, FEATURES = linecheck::CARRIES_MIDI | linecheck::RESETS;
  static const uint8_t TICK_US = 8, FRAME_BYTES = 63, INPUTS = 4, LIGHTS = 2, ANALOG_PINS = 6;
  static const uint16_t QUEUE_BYTES = 256, OUTBOX_BYTES = 256;

  static uint8_t analogPin(uint8_t index) { return 14 + index; }
  static uint32_t nowUs() { return readClock(); }

  static void put(uint8_t byte) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
  }

  static void drive(const linecheck::Input &input);
  static void watch(uint8_t slot);
  static void sendMidi(uint8_t byte, uint32_t);
  static void holdInReset(bool isHeld);
  static void release() {}
};

static linecheck::Agent<Board> agent;
static bool isInReset;
static uint32_t lineFreeUs;

static void say(uint8_t byte) {
  if (isInReset) return;
  if (lineFreeUs < clockUs) lineFreeUs = clockUs;
  agent.sawMidi(byte, lineFreeUs += linecheck::MIDI_BYTE_US);
}

void Board::drive(const linecheck::Input &input) {
  say(0xB0 | input.role);
  say(input.pin);
  say(input.counts >> 3);
}

void Board::watch(uint8_t slot) { agent.sawLight(slot, 0, clockUs); }

void Board::sendMidi(uint8_t byte, uint32_t) {
  say(byte);
  if (!isInReset && agent.lightCount && byte < 0x80) agent.sawLight(0, byte >= 64 ? 255 : 0, clockUs);
}

void Board::holdInReset(bool isHeld) {
  bool wasHeld = isInReset;
  isInReset = isHeld;
  if (wasHeld) say(0xF6);
}

static uint8_t fromHost[128];
static volatile uint8_t head, tail;

ISR(USART_RX_vect) { fromHost[head++ % sizeof fromHost] = UDR0; }

int main() {
  TCCR1B = _BV(CS11);
  UBRR0 = F_CPU / 16 / 250000 - 1;
  UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
  sei();

  for (;;) {
    uint32_t nowUs = readClock();
    agent.play(nowUs);
    agent.tend(nowUs);
    if (head != tail) agent.receive(fromHost[tail++ % sizeof fromHost]);
    if (agent.hasToSend() && bit_is_set(UCSR0A, UDRE0)) UDR0 = agent.send();
  }
}
