import type { Use } from "../../use.ts";

export const showsAProfile: Use[] = [
  {
    line: "profile profiles/rehearsal.yaml --json",
    prints: {
      version: 1,
      profile: { name: "rehearsal", controls: [{ id: "drums" }, { id: "volume" }, {}] },
      origins: { "/controls/drums/pin": { value: "D2", file: "pedal.jsonc", line: 9 } },
    },
  },
];

export const learnsProfiles: Use[] = [
  {
    line: "learn firmware/pedal.hex --out learned.jsonc --json",
    prints: {
      file: "learned.jsonc",
      profile: { controls: { "button-d2": { pin: "D2", sends: { cc: 20 } } } },
    },
    files: { "learned.jsonc": /"pin": "D2"/ },
  },
  {
    line: "learn projects/song.lpproj --device Pedal --json",
    prints: { profile: { name: "Pedal", controls: { volume: { kind: "pot", sends: { cc: 7 } } } } },
  },
  { line: "learn projects/song.lpproj --device Nobody", code: 2 },
  { line: "learn projects/deck.midi.xml", says: /note: 11/ },
];
