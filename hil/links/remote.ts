import { InputError, type Problem } from "../../src/files/input_error.ts";
import { RigError, RigLimit, RigLost } from "../../src/trace/rig.ts";

/** What a worker offers: functions whose arguments and results can be cloned. */
type Service = Record<string, (argument: never) => unknown>;

interface Failure {
  kind: keyof typeof ERRORS | "input" | "other";
  message: string;
  problems?: readonly Problem[];
}

type Message =
  | { id: number; name: string; argument: unknown }
  | { id: number; result?: unknown; failure?: Failure }
  | { news: unknown };

/** Ending a worker ends those that it started, and a JACK client that is ended in use crashes the process. */
const GRACE_MS = 60_000;
const CLOSED = "the rig is closed";

/** The most specific first. */
const ERRORS = { lost: RigLost, limit: RigLimit, rig: RigError };

function packed(error: unknown): Failure {
  if (error instanceof InputError) return { kind: "input", message: "", problems: error.problems };
  const kind = (["lost", "limit", "rig"] as const).find((kind) => error instanceof ERRORS[kind]);
  const { message, stack } = error as Error;
  return kind ? { kind, message } : { kind: "other", message: stack ?? String(error) };
}

function unpacked({ kind, message, problems = [] }: Failure): Error {
  if (kind === "input") return new InputError(...problems);
  return new (kind === "other" ? Error : ERRORS[kind])(message);
}

/** @throws {RigError} in a runtime that is not Deno. */
export function requireDeno(): void {
  if ("Deno" in globalThis) return;
  throw new RigError("Real ports need Deno: run this with the linecheck command, or under Deno.");
}

/** In a worker: answers the calls of a {@link Remote}. */
export function offer(service: Service): void {
  addEventListener("message", async ({ data: { id, name, argument } }: MessageEvent) => {
    try {
      const result = await service[name](argument as never);
      if (id) postMessage({ id, result });
    } catch (error) {
      postMessage({ id, failure: packed(error) });
    }
  });
}

/** In a worker: tells its {@link Remote} something that it did not ask for. */
export function announce(news: unknown): void {
  postMessage({ news });
}

/** A worker, called as if its functions were here. linecheck's own errors keep their class. */
export class Remote<S extends Service, News = never> {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #calls = 0;
  #ending: Error | undefined;

  /** @throws {RigError} in a runtime that is not Deno. */
  constructor(url: string, onNews?: (news: News) => void) {
    requireDeno();
    this.#worker = new Worker(url, { type: "module" });
    this.#worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if ("news" in data) return this.#ending ? undefined : onNews?.(data.news as News);
      const waiting = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("failure" in data) waiting?.reject(unpacked(data.failure!));
      else if ("result" in data) waiting?.resolve(data.result);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.end(new RigLost(`a worker broke: ${event.message}`));
    };
  }

  call<K extends keyof S>(
    name: K,
    argument: Parameters<S[K]>[0],
  ): Promise<Awaited<ReturnType<S[K]>>> {
    if (this.#ending) return Promise.reject(this.#ending);
    const waiting = Promise.withResolvers<unknown>();
    this.#waiting.set(++this.#calls, waiting);
    this.#worker.postMessage({ id: this.#calls, name, argument });
    return waiting.promise as Promise<Awaited<ReturnType<S[K]>>>;
  }

  /** Calls a function that has no result and does not fail. */
  tell<K extends keyof S>(name: K, argument: Parameters<S[K]>[0]): void {
    if (!this.#ending) this.#worker.postMessage({ id: 0, name, argument });
  }

  /** Waits some time for the worker's `close`. One that takes longer is left to finish by itself. */
  async close(withinMs: number): Promise<void> {
    const { promise: isOver, resolve } = Promise.withResolvers<void>();
    const timers = [setTimeout(resolve, withinMs), setTimeout(() => this.end(), GRACE_MS)];
    const closed = this.call("close", undefined as never).catch(() => {}).then(() => {
      timers.forEach((timer) => clearTimeout(timer));
      this.end();
    });
    const closing = this.#calls;
    await Promise.race([closed, isOver]);
    this.#fail(new RigLost(CLOSED), closing);
  }

  /** Ends the worker at once, and fails the calls that are under way. */
  end(reason: Error = new RigLost(CLOSED)): void {
    this.#worker.terminate();
    this.#fail(reason);
  }

  #fail(reason: Error, spared?: number): void {
    this.#ending ??= reason;
    for (const [id, { reject }] of this.#waiting) {
      if (id === spared) continue;
      reject(reason);
      this.#waiting.delete(id);
    }
  }
}
