import process from "node:process";
import { EXIT } from "./exit.ts";

/** One Ctrl-C can arrive twice, from the terminal and from a launcher. */
const SAME_PRESS_MS = 1000;
const SIGNALS = ["SIGINT", ...process.platform === "win32" ? ["SIGBREAK"] : ["SIGTERM", "SIGHUP"]];

/** Runs some work that Ctrl-C asks to stop, so that it can end tidily. A second one ends it at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstMs: number | undefined;
  const interrupt = (): void => {
    if (Date.now() - (firstMs ??= Date.now()) > SAME_PRESS_MS) process.exit(EXIT.rig);
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function ignore(): void {}

/** Runs a write, which is short and synchronous, without letting a signal end the process halfway through it. */
export function uninterrupted<T>(work: () => T): T {
  // A limit on the size of files comes as a signal. With that ignored, the write fails as on a full
  // disk. It stays ignored, since Deno may get round to it only after the write.
  if (process.platform !== "win32" && !process.listenerCount("SIGXFSZ")) {
    process.on("SIGXFSZ", ignore);
  }

  for (const signal of SIGNALS) process.on(signal, ignore);
  try {
    return work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, ignore);
  }
}
