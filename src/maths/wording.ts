/** A number for prose: three significant digits, but whole from 100 up. */
export function figure(value: number): string {
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

export function ms(value: number): string {
  return `${figure(value)} ms`;
}

/** "4.2 s", "12:05 min", "1:02:03". */
export function duration(seconds: number): string {
  if (seconds < 60) return `${figure(seconds)} s`;
  const [hours, minutes, rest] = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(Math.floor);
  const two = (value: number): string => String(value).padStart(2, "0");
  return hours ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)} min`;
}

/** "1 press", "3 presses". */
export function count(number: number, one: string, many = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}

/** The first few of some things, and how many more there are. */
export function some(items: readonly (string | number)[], shown = 3): string {
  const more = items.length > shown ? ` and ${items.length - shown} more` : "";
  return items.slice(0, shown).join(", ") + more;
}
