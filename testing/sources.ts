// The product's source files, and what each imports.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./files.ts";

export function sourceText(file: string): string {
  return readFileSync(join(ROOT, file), "utf8");
}

/** From the root, with forward slashes. Tests are left out. */
export const SOURCES: string[] = ["src", "hil"]
  .flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((name) =>
      `${top}/${name}`.replaceAll("\\", "/")
    )
  )
  .filter((file) => /(?<!_test)\.ts$/.test(file));

function named(file: string, pattern: RegExp): string[] {
  return [...sourceText(file).matchAll(pattern)].map(([, name]) =>
    name.startsWith(".") ? join(dirname(file), name).replaceAll("\\", "/") : name
  );
}

/** What is loaded along with a file: neither types, nor what it loads later. */
export function loadedWith(file: string): string[] {
  return named(file, /^(?:import|export) (?!type )[^;"]*from "([^"]+)"/gm);
}

/** Every source file that a file names: for types, later, or as a worker too. */
export function importsOf(file: string): string[] {
  return named(file, /(?:from |import |import\(|resolve\()\s*"(\.[^"]+\.ts)"/g);
}

/** One circle in a graph, if it has any. */
export function circleIn(edges: [from: string, to: string][]): string[] | undefined {
  const next = Map.groupBy(edges.filter(([from, to]) => from !== to), ([from]) => from);
  const cleared = new Set<string>();

  function search(node: string, path: string[]): string[] | undefined {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;

    for (const [, to] of next.get(node) ?? []) {
      const circle = search(to, [...path, node]);
      if (circle) return circle;
    }
    cleared.add(node);
    return undefined;
  }
  return [...next.keys()].map((node) => search(node, [])).find(Boolean);
}
