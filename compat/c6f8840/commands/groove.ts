import type { Use } from "../../use.ts";

// Each flag here changes where some note goes, or how hard it is.
const SWUNG = "--grid 1/8 --swing 62 --model slot --strength 90 --window 40 --threshold 5 " +
  "--accents 110,70 --velocity 50 --tracks 1 --channels 9-10 --notes 38,42";
const SHUFFLED = "--shuffle --loop 4 --origin 0.1 --humanize 10 --humanize-velocity 9 --seed 7";
const GROOVED = "--groove grooves/drummer.json --model offset --quantize 80 " +
  "--humanise 5 --humanise-velocity 4";

const IN_PLACE = { "groove.timing": { status: "pass", measurements: { count: 19, off: 0 } } };

export const appliesAndVerifiesGrooves: Use[] = [
  {
    line: `groove apply midi/loose.mid --out swung.mid ${SWUNG} --json`,
    prints: { version: 1, out: "swung.mid", notes: 19 },
    notes: {
      "swung.mid": "130:60 275:100 290:66 472:86 483:87 487:89 515:100 774:73 783:74 963:94 " +
        "969:96 1252:79 1432:99 1439:101 1581:96 1728:86 1801:102 1925:107 755:100",
    },
  },
  {
    line: `groove verify midi/loose.mid swung.mid ${SWUNG} --out out --json`,
    results: { ...IN_PLACE, "groove.velocity": { status: "pass" } },
    files: { "out/result.json": /"groove\.length"/ },
  },
  {
    line: `groove apply midi/loose.mid --out shuffled.mid ${SHUFFLED}`,
    notes: {
      "shuffled.mid": "198:54 206:59 278:100 436:76 456:58 528:92 537:80 774:81 779:77 1010:84 " +
        "1014:90 1174:93 1414:89 1417:88 1640:95 1643:105 1731:108 3882:97 776:93",
    },
  },
  {
    line: `groove verify midi/loose.mid shuffled.mid ${SHUFFLED} --name shuffled --json`,
    prints: { seed: 7 },
    results: { ...IN_PLACE, "groove.velocity": { status: "pass" } },
    files: { "reports/shuffled/result.json": /"groove\.timing"/ },
  },
  {
    line: `groove apply midi/loose.mid --out grooved.mid ${GROOVED}`,
    notes: {
      "grooved.mid": "109:60 244:63 263:104 389:69 506:69 515:101 585:70 738:77 854:75 997:84 " +
        "1068:87 1212:87 1348:87 1463:97 1553:93 1680:98 1822:103 1960:105 735:97",
    },
  },
  {
    line: `groove verify midi/loose.mid grooved.mid ${GROOVED} --json`,
    results: { ...IN_PLACE, "groove.velocity": { status: "pass" } },
  },
];

export const verifiesWithAllowances: Use[] = [
  {
    line: "groove verify midi/flam.mid midi/flam-late.mid --shift 1 --allow-merged " +
      "--tolerance 4ticks --model nearest",
  },
  {
    line: "groove verify midi/flam.mid midi/flam-late.mid --shift 1 --allow-merged --tolerance 3ms",
    code: 1,
  },
];

export const extractsAndListsGrooves: Use[] = [
  {
    line: "groove extract midi/loose.mid --out mine.yaml --name Mine --grid 1/8 --beats 1 " +
      "--origin 0.25 --tracks 1 --channels 10 --notes 42 --json",
    prints: {
      version: 1,
      name: "Mine",
      grid: "1/8",
      beats: 1,
      points: [{ at: 0.032292, velocity: 78, notes: 6 }, { at: 0.491667, velocity: 83, notes: 6 }],
    },
    files: { "mine.yaml": /name: Mine/ },
  },
  { line: "groove list", says: /mpc-66/ },
  {
    line: "groove list funk mine.yaml --json",
    prints: { grooves: [{ name: "funk" }, { name: "Mine" }] },
  },
];
