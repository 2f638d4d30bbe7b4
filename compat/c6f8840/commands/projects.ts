import type { Use } from "../../use.ts";

function numbered(...numbers: number[]): object[] {
  return numbers.map((number) => ({ number }));
}

export const inspectsAProject: Use[] = [
  {
    line:
      "inspect projects/song.lpproj --profile pedal.jsonc --device Pedal --check --out out --json",
    code: 1,
    says: /"unsent-binding"/,
    prints: { bindings: numbered(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11), totals: { bindings: 14 } },
    files: { "out/report.html": /<html/ },
  },
  {
    line: "inspect projects/song.lpproj --object Drums --trigger hold --html drums.html --json",
    prints: { bindings: numbered(2) },
    files: { "drums.html": /<html/ },
  },
  {
    line: 'inspect projects/song.lpproj --group "Colour 2" --action Clear --name mic --json',
    prints: { bindings: numbered(4) },
    files: { "reports/mic/report.html": /<html/ },
  },
  {
    // Deferred, the hold is not also a tap; and only a clip that played has a stop to send.
    line: 'inspect projects/song.lpproj --page "Page 1" --clips playing --defer ' +
      "--fire h:b014 --fire b007=64 --json",
    says: /"value","Volume",0\.504/,
    prints: {
      bindings: numbered(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 14),
      fired: [
        {
          binding: 2,
          log: [
            [1600, "gesture", "CC 20 on channel 1", "hold"],
            [1600, "action", "clear Drums", "done"],
            [1600, "clip", "Drums", "empty"],
            [1600, "send", "midi", "B0 14 00"],
          ],
        },
        { binding: 9 },
      ],
    },
  },
];

export const findsDrift: Use[] = [
  {
    line: "template drift projects/master.lpproj projects --check --html drift.html --json",
    code: 1,
    prints: { projects: [{ differs: true, counts: { bindings: 5, mixer: 1 } }] },
    files: { "drift.html": /<html/ },
  },
];
