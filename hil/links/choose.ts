import { InputError } from "../../src/files/input_error.ts";

/** A port that can be asked for by name. */
export interface Named {
  name: string;
  /** Other whole names that it has: a JACK alias, a serial number, a link under /dev/serial. */
  aliases: string[];
}

/**
 * A name without the numbers that change when a device is plugged in again: ALSA's " 20:0",
 * a2jmidid's " [20]" and Windows's "2- ".
 */
export function lastingName(name: string): string {
  return name.replace(/ \d+:\d+$| \[\d+\]|(?<=^|\()\d+- /g, "").trim();
}

/** The device or program that a MIDI port belongs to. */
export function clientOf({ name }: Named): string {
  return lastingName(name).split(":")[0];
}

/**
 * Finds a port: by its exact name; then by its name without the numbers of one plugging; then by
 * its client's; then by a part, in any letter case.
 *
 * @throws {InputError} listing the candidates, if the first rule that fits fits several.
 */
export function choosePort<P extends Named>(wanted: string, ports: readonly P[]): P | undefined {
  const plain = (name: string): string => lastingName(name).normalize().toLowerCase();
  const part = plain(wanted);
  const rules: ((port: P) => boolean)[] = [
    ({ name, aliases }) => [name, ...aliases].includes(wanted),
    ({ name, aliases }) => [name, ...aliases].map(plain).includes(part),
    (port) => plain(clientOf(port)) === part,
    ({ name, aliases }) =>
      part !== "" && [name, ...aliases].some((each) => plain(each).includes(part)),
  ];
  const found = rules.map((rule) => ports.filter(rule)).find(({ length }) => length) ?? [];
  if (found.length < 2) return found[0];
  throw new InputError({
    cause: `"${wanted}" fits ${found.length} ports: ${quoted(found)}`,
    mend: "Give more of the name.",
  });
}

/** The names of some ports, for a message. */
export function quoted(ports: readonly Named[]): string {
  return [...new Set(ports.map(({ name }) => `"${name}"`))].join(", ");
}
