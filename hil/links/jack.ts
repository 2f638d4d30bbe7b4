import { setTimeout as sleep } from "node:timers/promises";
import { RigError, RigLost } from "../../src/trace/rig.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { nowUs } from "./host.ts";
import { RECORD } from "./jack_cycle.ts";
import type { JackPorts, JackService, OpenedClient } from "./jack_worker.ts";
import { CLIENT_NAME } from "./libjack.ts";
import type { Link, Traffic } from "./link.ts";
import type { MidiBackend } from "./midi_backend.ts";
import { NoiseMeter } from "./noise_meter.ts";
import { Remote } from "./remote.ts";
import { SharedQueue } from "./shared_queue.ts";

/** Time for a message to pass from the thread that sends it to the client's. */
const HANDOVER_US = 1000;
/** In synchronous mode the server waits some seconds for a client that has died. */
const DEAD_US = 8_000_000;
const CLOSE_MS = 2000;
const STOPPED = "the JACK server has stopped";
/** JACK takes no more of a client's name. */
const NAME_BYTES = 60;

function startClient(): Remote<JackService> {
  return new Remote(import.meta.resolve("./jack_worker.ts"));
}

/** A server that has been stopped with a signal takes the call and never answers. */
async function answered<T>(call: Promise<T>): Promise<T> {
  const { promise: silence, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => reject(new RigError("The JACK server does not answer.")),
    DEAD_US / 1000,
  );
  try {
    return await Promise.race([call, silence]);
  } finally {
    clearTimeout(timer);
  }
}

/** Reads the records that a client puts in its queue. */
class RecordReader {
  readonly queue = new SharedQueue();
  readonly noise = new NoiseMeter();
  readonly traffic: Traffic[] = [];
  heardUntilUs = 0;
  /** Why the link is lost, once it is. */
  lostCause: string | undefined;
  readonly #source: string | undefined;

  constructor(source: string | undefined) {
    this.#source = source;
  }

  read(): void {
    if (this.queue.hasOverflowed) this.lostCause ??= "JACK delivered more than could be read";
    while (!this.lostCause && !this.queue.isEmpty) this.#readRecord();
  }

  #readRecord(): void {
    const { queue, noise } = this;
    const kind = queue.take();
    if (kind === RECORD.unplugged) {
      this.lostCause = `the MIDI port "${this.#source}" is gone: it was unplugged or closed`;
    } else if (kind === RECORD.stopped) {
      this.lostCause = STOPPED;
    } else if (kind === RECORD.xrun) {
      noise.noteLoss(queue.take(), queue.take());
    } else if (kind === RECORD.cycle) {
      noise.note(queue.take(), queue.take(), queue.take());
      this.heardUntilUs = queue.take();
    } else {
      const atUs = queue.take();
      const bytes = Array.from({ length: queue.take() }, () => queue.take());
      this.traffic.push({ atUs, bytes, isSent: kind === RECORD.sent });
    }
  }
}

function detailsOf(opened: OpenedClient): Link["details"] {
  const { sampleRate, periodFrames, captureFrames, playbackFrames } = opened;
  const inMs = (frames: number): string => (1e6 * frames / sampleRate / 1000).toFixed(2);
  const range = (frames: number[]): string =>
    `${frames.map(inMs).join(" to ")} ms (${frames.join(" to ")} frames)`;

  return {
    JACK: `${sampleRate} Hz, ${periodFrames} frames a period (${inMs(periodFrames)} ms)`,
    "In-port latency": range(captureFrames),
    "Out-port latency": range(playbackFrames),
  };
}

async function openLink(ports: JackPorts): Promise<Link> {
  const reader = new RecordReader(ports.source);
  const client = startClient();
  const opened = await answered(client.call("open", { ...ports, memory: reader.queue.memory }))
    .catch(async (error) => {
      await client.close(CLOSE_MS);
      throw error;
    });

  const { sampleRate, periodFrames, captureFrames, playbackFrames } = opened;
  const inUs = (frames: number): number => 1e6 * frames / sampleRate;
  const leadUs = inUs(periodFrames) + HANDOVER_US;
  let lastSendUs = 0;
  reader.heardUntilUs = nowUs();

  return {
    name: ports.source ?? opened.name,
    isRaw: false,
    byteUs: DIN_BYTE_US,
    leadUs,
    // The other end has to wait for a cycle, and a loop of two clients takes one more to close.
    transportUs: leadUs + inUs(Math.max(periodFrames, captureFrames[1], playbackFrames[1])),
    sampleRate,
    details: detailsOf(opened),
    get heardUntilUs() {
      return reader.heardUntilUs;
    },
    send(bytes, atUs = nowUs()) {
      lastSendUs = atUs;
      client.tell("send", { atUs, bytes });
    },
    take() {
      reader.read();
      if (reader.lostCause) throw new RigLost(reader.lostCause);
      if (nowUs() - reader.heardUntilUs > DEAD_US) throw new RigLost(STOPPED);
      return reader.traffic.splice(0);
    },
    takeTimekeeping: () => reader.noise.take(),
    async close() {
      // What was sent last must leave, and go round the graph, before the ports are taken away.
      const byUs = nowUs() + 500_000;
      while (!reader.lostCause && reader.heardUntilUs < lastSendUs + 3 * leadUs && nowUs() < byUs) {
        await sleep(2);
        reader.read();
      }
      await client.close(CLOSE_MS);
    },
  };
}

/** MIDI ports of a JACK server, which needs no sound card. */
export const jackMidi: MidiBackend = {
  name: "JACK",
  async list() {
    const client = startClient();
    try {
      return await answered(client.call("list", undefined));
    } finally {
      await client.close(CLOSE_MS);
    }
  },
  connect: (_host, source, destination) => openLink({ name: CLIENT_NAME, source, destination }),
  offer(_host, wanted) {
    // A colon would end the client's name.
    const name = wanted.replaceAll(":", " ");
    const { read } = new TextEncoder().encodeInto(name, new Uint8Array(NAME_BYTES));
    return openLink({ name: name.slice(0, read) });
  },
};
