import { Remote } from "../../hil/links/remote.ts";
import type { Batch, RecordService, Source } from "../../hil/record/record_worker.ts";
import { CaptureWriter, midiRecord } from "../capture/formats/capture_file.ts";
import { InputError } from "../files/input_error.ts";
import { removeIfEmpty, writeNew } from "../files/write_file.ts";
import { claimName, templateFor } from "../history/naming.ts";
import { loadProfile } from "../profile/load.ts";
import { RigError } from "../trace/rig.ts";
import { stallUs } from "../trace/trace.ts";
import { DIN_BAUD } from "../wire/midi.ts";
import { NAME_TEMPLATE, RANGES, SECONDS, type Time, wholeNumberIn } from "./options/values.ts";
import {
  LISTENER,
  type Readers,
  SIGNAL,
  TEXT,
  TEXTS,
  verifyOptions,
} from "./options/verify_options.ts";

const CLOSE_MS = 3000;
/** A shorter hold-up of the recorder changes no verdict. */
const NOTED_STALL_US = 1000;

/** Options for {@link record}. At least one port must be named. */
export interface RecordOptions {
  midi?: string[];
  serial?: string[];
  /** AppleMIDI sessions: "host:port". */
  network?: string[];
  /** MIDI ports that carry what the host sends to the device. */
  host?: string[];
  /** The speed of the serial ports; 31250 by default. */
  baud?: number;
  /** Stop after this long. Without it, only `signal` stops the recording. */
  duration?: Time;
  /** A new file to write. Without it, the capture goes into `captures/`. */
  out?: string;
  /** A template for its name there, and the profile that fills that in. */
  name?: string;
  profile?: string;
  signal?: AbortSignal;
  /** Called when the ports are open. */
  onStart?(ports: string[], file: string): void;
  onProgress?(soFar: Recorded): void;
}

/** What {@link record} gives. */
export interface Recorded {
  version: 1;
  file: string;
  seconds: number;
  bytes: number;
}

const READERS: Readers<RecordOptions> = {
  midi: TEXTS,
  serial: TEXTS,
  network: TEXTS,
  host: TEXTS,
  baud: wholeNumberIn(RANGES.baud),
  duration: SECONDS,
  out: TEXT,
  name: NAME_TEMPLATE,
  profile: TEXT,
  signal: SIGNAL,
  onStart: LISTENER,
  onProgress: LISTENER,
};

/** The host's ports come last. */
function sourcesOf(
  { midi = [], serial = [], network = [], host = [], baud = DIN_BAUD }: RecordOptions,
): Source[] {
  const sources = [
    ...midi.map((midi) => ({ midi })),
    ...serial.map((serial) => ({ serial, baud })),
    ...network.map((network) => ({ network })),
    ...host.map((midi) => ({ midi })),
  ];
  if (sources.length) return sources;

  throw new InputError({
    cause: "record needs a port",
    mend: "Give --midi NAME, --serial PATH or --network HOST:PORT; linecheck ports lists them.",
  });
}

/** Makes the capture's file, empty. */
function claimFile(options: RecordOptions, [first]: Source[]): string {
  const profile = options.profile ? loadProfile(options.profile) : undefined;
  if (options.out) {
    writeNew(options.out, "");
    return options.out;
  }

  const port = String(Object.values(first)[0]).replace(/^.*[\\/]/, "");
  const about = { device: profile?.name ?? port, startedAt: new Date().toISOString() };
  return claimName("captures", templateFor("capture", options.name, profile), about, ".cbor");
}

function writeBatch(writer: CaptureWriter, { arrivals, stalls }: Batch): void {
  for (const stall of stalls.filter((each) => each.isLossy || stallUs(each) > NOTED_STALL_US)) {
    writer.write(["stall", Math.round(stall.atUs), Math.round(stall.untilUs)]);
  }
  if (!arrivals.length) return;

  writer.write(midiRecord(arrivals));
  writer.sync();
}

/** A worker that listens to the ports, and the capture that its batches go to. */
class CaptureSession {
  readonly #options: RecordOptions;
  readonly #file: string;
  readonly #worker: Remote<RecordService, Batch>;
  #writer: CaptureWriter | undefined;
  #writeError: unknown;
  #nowUs = 0;
  #bytes = 0;

  constructor(file: string, options: RecordOptions) {
    this.#file = file;
    this.#options = options;
    this.#worker = new Remote(
      import.meta.resolve("../../hil/record/record_worker.ts"),
      (batch) => this.#take(batch),
    );
  }

  get soFar(): Recorded {
    return { version: 1, file: this.#file, seconds: this.#nowUs / 1e6, bytes: this.#bytes };
  }

  readonly stop = (): void => this.#worker.tell("stop", undefined as never);

  async open(sources: Source[]): Promise<void> {
    const names = await this.#worker.call("open", sources);
    const firstOfHost = sources.length - (this.#options.host?.length ?? 0);
    const ports = names.map((name, index) => ({
      name,
      ...(index >= firstOfHost && { isToDevice: true }),
    }));

    this.#writer = new CaptureWriter(this.#file, ports, new Date());
    this.#options.onStart?.(names, this.#file);
  }

  /** Until it is stopped. @throws {RigError} if a port is lost. */
  async listen(): Promise<void> {
    const lost = await this.#worker.call("listen", undefined as never).then(
      () => undefined,
      (error: Error) => error,
    );
    if (this.#writeError) throw this.#writeError;

    this.#writer!.write(lost ? ["end", this.#nowUs, lost.message] : ["end", this.#nowUs]);
    if (lost) {
      throw new RigError(
        `Recording stopped: ${lost.message}. What came before is in ${this.#file}.`,
      );
    }
  }

  async close(): Promise<void> {
    await this.#worker.close(CLOSE_MS);
    this.#writer?.close();
  }

  #take(batch: Batch): void {
    this.#nowUs = Math.round(batch.nowUs);
    for (const { bytes } of batch.arrivals) this.#bytes += bytes.length;

    try {
      writeBatch(this.#writer!, batch);
    } catch (error) {
      this.#writeError ??= error;
      this.stop();
    }
    this.#options.onProgress?.(this.soFar);
  }
}

/**
 * `linecheck record`: writes what some ports send to a capture, as it comes. It needs Deno.
 *
 * @throws {InputError} for a bad option, or if `out` exists.
 * @throws {RigError} for a port that cannot be opened or is lost. What came before is in the file.
 * @example
 * ```ts
 * const { file } = await record({ midi: ["Pedal"], duration: "10m", out: "rehearsal.cbor" });
 * ```
 */
export async function record(options: RecordOptions): Promise<Recorded> {
  const { signal, duration = 0 } = options;
  verifyOptions("record", options, READERS);
  const sources = sourcesOf(options);
  const file = claimFile(options, sources);

  let session: CaptureSession | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    session = new CaptureSession(file, options);
    await session.open(sources);

    const seconds = SECONDS.read(duration)!;
    if (seconds) timer = setTimeout(session.stop, 1000 * seconds);
    signal?.addEventListener("abort", session.stop);
    if (signal?.aborted) session.stop();

    await session.listen();
    return session.soFar;
  } finally {
    clearTimeout(timer);
    if (session) signal?.removeEventListener("abort", session.stop);
    await session?.close();
    removeIfEmpty(file);
  }
}
