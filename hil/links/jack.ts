import { setTimeout as sleep } from "node:timers/promises";
import { RigError, RigLost } from "../../src/trace/rig.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { nowUs } from "./host.ts";
import { RECORD } from "./jack_cycle.ts";
import type { JackPorts, JackService } from "./jack_worker.ts";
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

async function openLink(ports: JackPorts): Promise<Link> {
  const queue = new SharedQueue();
  const noise = new NoiseMeter();
  const traffic: Traffic[] = [];
  let heardUntilUs = 0;
  let lastSendUs = 0;
  let gone: string | undefined;
  const read = (): void => {
    if (queue.hasOverflowed) gone ??= "JACK delivered more than could be read";
    while (!gone && !queue.isEmpty) {
      const kind = queue.take();
      if (kind === RECORD.unplugged) {
        gone = `the MIDI port "${ports.source}" is gone: it was unplugged or closed`;
      } else if (kind === RECORD.stopped) gone = STOPPED;
      else if (kind === RECORD.xrun) noise.noteLoss(queue.take(), queue.take());
      else if (kind === RECORD.cycle) {
        noise.note(queue.take(), queue.take(), queue.take());
        heardUntilUs = queue.take();
      } else {
        const atUs = queue.take();
        const bytes = Array.from({ length: queue.take() }, () => queue.take());
        traffic.push({ atUs, bytes, isSent: kind === RECORD.sent });
      }
    }
  };
  const client = startClient();
  const opened = await answered(client.call("open", { ...ports, memory: queue.memory }))
    .catch(async (error) => {
      await client.close(CLOSE_MS);
      throw error;
    });
  const { sampleRate, periodFrames, captureFrames, playbackFrames } = opened;
  const inUs = (frames: number): number => 1e6 * frames / sampleRate;
  const range = (frames: number[]): string =>
    `${frames.map((each) => (inUs(each) / 1000).toFixed(2)).join(" to ")} ms (${
      frames.join(" to ")
    } frames)`;
  const leadUs = inUs(periodFrames) + HANDOVER_US;
  heardUntilUs = nowUs();
  return {
    name: ports.source ?? opened.name,
    isRaw: false,
    byteUs: DIN_BYTE_US,
    leadUs,
    // The other end has to wait for a cycle, and a loop of two clients takes one more to close.
    transportUs: leadUs + inUs(Math.max(periodFrames, captureFrames[1], playbackFrames[1])),
    sampleRate,
    details: {
      JACK: `${sampleRate} Hz, ${periodFrames} frames a period (${
        (inUs(periodFrames) / 1000).toFixed(2)
      } ms)`,
      "In-port latency": range(captureFrames),
      "Out-port latency": range(playbackFrames),
    },
    get heardUntilUs() {
      return heardUntilUs;
    },
    send(bytes, atUs = nowUs()) {
      client.tell("send", { atUs: lastSendUs = atUs, bytes });
    },
    take() {
      read();
      if (gone) throw new RigLost(gone);
      if (nowUs() - heardUntilUs > DEAD_US) throw new RigLost(STOPPED);
      return traffic.splice(0);
    },
    takeTimekeeping: () => noise.take(),
    async close() {
      // What was sent last must leave, and go round the graph, before the ports are taken away.
      const byUs = nowUs() + 500_000;
      for (; !gone && heardUntilUs < lastSendUs + 3 * leadUs && nowUs() < byUs; read()) {
        await sleep(2);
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
