// The faults that can be planted in pedal.c. Build with -DFAULT=NAME.
//
// Each line names the check that must find the fault, and the control if it is on just one.
// scripts/build_firmware.ts and the tests both read this list.

enum fault {
  NONE,
  BANNER,           // boot.quiet: prints a greeting on the MIDI port
  HEARTBEAT,        // idle.quiet: sends a controller every three seconds
  WRONG_NUMBER,     // button.mapping bass: sends the controller next to its own
  BOUNCY_RELEASE,   // button.debounce drums: starts the lock-out on presses only
  SHORT_LOCKOUT,    // button.debounce kick: locks out for 5 ms, just short of a real switch
  SHORT_CLOCK,      // button.debounce bass: stops locking out once a 16-bit count of ms has wrapped
  LONG_LOCKOUT,     // button.repeat bass: locks out for 120 ms
  SHARED_LOCKOUT,   // button.chord: forgets an edge that comes while another button is locked out
  SLOW_LOOP,        // input.latency: waits 14 ms on every pass of the loop
  SHORT_RANGE,      // pot.range volume: tops out at 125
  BACKWARD_STEP,    // pot.range volume: sends 77 in place of 83
  NO_HYSTERESIS,    // pot.hysteresis volume: has no dead band
  ONE_BOUNDARY,     // pot.hysteresis volume: has no dead band between 90 and 91 alone
  SLOW_FILTER,      // pot.settle volume: smooths for a third of a second
  CROSSED_LIGHT,    // feedback.mapping drums-led: also follows the next controller
  SLOW_REFRESH,     // feedback.latency: writes the lights every 35 ms
  SLOW_READER,      // feedback.burst: takes two bytes a millisecond, of the line's three
  ANY_CHANNEL,      // feedback.channel kick-led: ignores the top bit of the channel
  SOFT_THRU,        // feedback.echo: sends feedback back
  STRAY_BYTE,       // midi.wellformed: sends a spare data byte after the value 99 of the pot
  NO_RUNNING,       // midi.running-status: forgets the status after each message
  DEAF_AFTER_SYSEX, // midi.running-status: never sees the end of a SysEx
  CLOCK_RESETS,     // midi.realtime: lets a real-time byte restart the message
  NO_VELOCITY_ZERO, // midi.note-off kick-led: takes every Note On as on
  HANG,             // button.mapping kick: loops for ever with interrupts on at the third press
  WATCHDOG,         // button.mapping kick: outstays the watchdog at the third press
  MUTE,             // button.mapping: never enables the transmitter
};

#ifndef FAULT
#define FAULT NONE
#endif

// True in the build with that fault. The compiler drops the branches of all the others.
#ifdef FIRST_DRAFT // Three at once, for the demo.
#define PLANTED(fault) ((fault) == BOUNCY_RELEASE || (fault) == ONE_BOUNDARY || (fault) == SLOW_REFRESH)
#else
#define PLANTED(fault) (FAULT == (fault))
#endif
