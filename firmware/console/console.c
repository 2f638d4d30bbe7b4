// A second sound controller, for an Arduino Nano, that does everything the pedal does not: it
// sleeps between interrupts, lets the ADC run freely, sends with running status, and starts slowly.
//
//   D2 mute    latched, CC 30              A6 filter  14-bit CC 1
//   D3 record  latching switch, note 62    A7 bend    pitch bend, inverted
//   D4 preset  program 5, active high      A0 depth   NRPN 300
//   D7 mute-led  CC 30 on any channel, active low

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <stdlib.h>
#include <util/atomic.h>
#include <util/delay.h>

static volatile uint8_t outbox[64], outbox_head, outbox_tail;

ISR(USART_UDRE_vect) {
  if (outbox_head == outbox_tail) UCSR0B &= ~_BV(UDRIE0);
  else UDR0 = outbox[outbox_tail++ % sizeof outbox];
}

static void put(uint8_t byte) {
  outbox[outbox_head % sizeof outbox] = byte;
  outbox_head++;
  UCSR0B |= _BV(UDRIE0);
}

static void begin(uint8_t status) {
  static uint8_t running;
  if (status != running) put(running = status);
}

static void send(uint8_t status, uint8_t a, uint8_t b) {
  begin(status);
  put(a);
  put(b);
}

ISR(USART_RX_vect) {
  static uint8_t status, first, count;
  uint8_t byte = UDR0;
  if (byte >= 0xF8) return;
  if (byte & 0x80) {
    status = byte;
    count = 0;
  } else if ((status & 0xF0) == 0xB0 && (count ^= 1)) {
    first = byte;
  } else if ((status & 0xF0) == 0xB0 && first == 30) {
    PORTD = byte ? PORTD & ~_BV(PD7) : PORTD | _BV(PD7);
  }
}

// A free-running ADC has begun its next conversion by now, so a new channel counts from the one after.
static const uint8_t channels[] = {6, 7, 0};
static volatile int16_t readings[3];

ISR(ADC_vect) {
  static uint8_t done, running;
  readings[done] = ADC;
  done = running;
  running = running == 2 ? 0 : running + 1;
  ADMUX = _BV(REFS0) | channels[running];
}

static volatile bool is_due;

ISR(TIMER2_OVF_vect) { is_due = true; }

// A button changes when it has read the same for eight scans in a row, about 4 ms.
static void scan_buttons(void) {
  static uint8_t history[3];
  static bool down[3], muted;
  uint8_t pressed = (PIND ^ (_BV(PD2) | _BV(PD3))) >> 2;
  for (uint8_t i = 0; i < 3; i++) {
    history[i] = history[i] << 1 | (pressed >> i & 1);
    if (history[i] != (down[i] ? 0x00 : 0xFF)) continue;
    down[i] = !down[i];
    if (i == 0 && down[i]) send(0xB0, 30, (muted = !muted) ? 127 : 0);
    if (i == 1) send(0x90, 62, 127), send(0x90, 62, 0);
    if (i == 2 && down[i]) begin(0xC0), put(5);
  }
}

// Backlash: the held position trails the reading by up to 3 counts, and 3 to 1020 is the scale.
static void scan_pots(void) {
  static int16_t held[3], sent[3] = {-1, -1, -1};
  for (uint8_t i = 0; i < 3; i++) {
    int16_t reading;
    ATOMIC_BLOCK(ATOMIC_FORCEON) reading = readings[i];
    if (reading > held[i] + 3) held[i] = reading - 3;
    if (reading < held[i] - 3) held[i] = reading + 3;
    if (held[i] == sent[i] || outbox_head != outbox_tail) continue;
    uint16_t value = (uint32_t)((sent[i] = held[i]) - 3) * 16383 / 1017;
    if (i == 0) send(0xB0, 1, value >> 7), send(0xB0, 33, value & 127);
    if (i == 1) send(0xE0, ~value & 127, (16383 - value) >> 7);
    if (i == 2) {
      send(0xB0, 99, 300 >> 7), send(0xB0, 98, 300 & 127);
      send(0xB0, 6, value >> 7), send(0xB0, 38, value & 127);
    }
  }
}

int main(void) {
  PORTD = _BV(PD2) | _BV(PD3) | _BV(PD7);
  DDRD = _BV(PD7);
  for (uint8_t blink = 0; blink < 6; blink++) {
    PIND = _BV(PD7);
    _delay_ms(200);
  }
  UBRR0 = F_CPU / 16 / 31250 - 1;
  UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
  TCCR2B = _BV(CS21) | _BV(CS20); // An overflow every 512 µs.
  TIMSK2 = _BV(TOIE2);
  ADMUX = _BV(REFS0) | channels[0];
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADATE) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  sei();
  _delay_ms(2); // Until every pot has been read.

  for (;;) {
    while (!is_due) sleep_mode();
    is_due = false;
    scan_buttons();
    scan_pots();
  }
}
