// One JACK client. The server's thread waits while its callbacks run here, so this worker does
// nothing else.

import { RigError } from "../../src/trace/rig.ts";
import { JackCycle, RECORD } from "./jack_cycle.ts";
import { cString } from "./libc.ts";
import { CLIENT_NAME, joinServer, libjack, MIDI_TYPE, PORT_FLAGS, textAt } from "./libjack.ts";
import type { MidiPort } from "./midi_backend.ts";
import { offer } from "./remote.ts";
import { SharedQueue } from "./shared_queue.ts";

/** The client's name, and the ports to connect it to if it is not there to be connected to. */
export interface JackPorts {
  name: string;
  source?: string;
  destination?: string;
}

/** What the server says of a client that has joined it. */
export interface OpenedClient {
  name: string;
  sampleRate: number;
  periodFrames: number;
  /** The least and the most latency of the source. */
  captureFrames: number[];
  /** The same of the destination. */
  playbackFrames: number[];
}

/** `jack_latency_callback_mode_t`. */
const LATENCY = { capture: 0, playback: 1 };
const ALIAS_BYTES = 1024;
const RETRY_MS = 50;

let client: Deno.PointerObject | undefined;
const callbacks: { close(): void }[] = [];
let cycle: JackCycle | undefined;

function callback<const D extends Deno.UnsafeCallbackDefinition>(
  definition: D,
  run: Deno.UnsafeCallback<D>["callback"],
): Deno.PointerValue {
  const made = Deno.UnsafeCallback.threadSafe(definition, run);
  callbacks.push(made);
  return made.pointer;
}

function aliasesOf(name: string): string[] {
  const jack = libjack();
  const texts = [0, 1].map(() => new Uint8Array(ALIAS_BYTES));
  const pointers = texts.map((text) => Deno.UnsafePointer.of(text));
  const port = jack.jack_port_by_name(client!, cString(name));
  const count = port
    ? jack.jack_port_get_aliases(port, BigUint64Array.from(pointers, Deno.UnsafePointer.value))
    : 0;
  return texts.slice(0, count).map((text) =>
    new TextDecoder().decode(text.subarray(0, text.indexOf(0)))
  );
}

function portsOf(direction: MidiPort["direction"]): MidiPort[] {
  const jack = libjack();
  const list = jack.jack_get_ports(client!, null, MIDI_TYPE, PORT_FLAGS[direction]);
  if (!list) return [];

  const names = new Deno.UnsafePointerView(list);
  const ports: MidiPort[] = [];
  for (let next = names.getPointer(0); next; next = names.getPointer(8 * ports.length)) {
    const name = textAt(next);
    ports.push({ name, aliases: aliasesOf(name), direction });
  }
  jack.jack_free(list);
  return ports;
}

function registerPort(name: string, flags: bigint): Deno.PointerValue {
  return libjack().jack_port_register(client!, cString(name), MIDI_TYPE, flags, 0n);
}

/** Does nothing if a port is not named. */
async function connect(from: string | undefined, to: string | undefined): Promise<void> {
  if (from && to && await libjack().jack_connect(client!, cString(from), cString(to))) {
    throw new RigError(`JACK could not connect "${from}" to "${to}".`);
  }
}

function latencyFramesOf(port: string | undefined, mode: number): number[] {
  const jack = libjack();
  const frames = new Uint32Array(2);
  const found = port && jack.jack_port_by_name(client!, cString(port));
  if (found) jack.jack_port_get_latency_range(found, mode, frames);
  return [...frames];
}

function listenTo(
  client: Deno.PointerObject,
  cycle: JackCycle,
  watched: Deno.PointerValue[],
): void {
  const jack = libjack();
  const run = callback(
    { parameters: ["u32", "pointer"], result: "i32" },
    (frames) => (cycle.run(frames), 0),
  );
  const xrun = callback({ parameters: ["pointer"], result: "i32" }, () => (cycle.noteXrun(), 0));
  const stopped = callback(
    { parameters: ["pointer"], result: "void" },
    () => cycle.note(RECORD.stopped),
  );
  const rewired = callback(
    { parameters: ["u32", "u32", "i32", "pointer"], result: "void" },
    (from, to, isConnected) => {
      const isWatched = (id: number): boolean =>
        watched.some((port) => Deno.UnsafePointer.equals(port, jack.jack_port_by_id(client, id)));
      if (!isConnected && [from, to].some(isWatched)) cycle.note(RECORD.unplugged);
    },
  );

  jack.jack_set_process_callback(client, run, null);
  jack.jack_set_xrun_callback(client, xrun, null);
  jack.jack_set_port_connect_callback(client, rewired, null);
  jack.jack_on_shutdown(client, stopped, null);
}

/** JACK refuses this for as long as the client is active. */
function stopListening(client: Deno.PointerObject): void {
  const jack = libjack();
  jack.jack_set_process_callback(client, null, null);
  jack.jack_set_xrun_callback(client, null, null);
  jack.jack_set_port_connect_callback(client, null, null);
  jack.jack_on_shutdown(client, null, null);
}

/**
 * If the server has stalled, this worker may be ended with its parent before the answer comes, and a
 * callback after that would crash the process. So they are taken back during the wait.
 */
async function leave(client: Deno.PointerObject): Promise<void> {
  const timer = setInterval(() => stopListening(client), RETRY_MS);
  await libjack().jack_deactivate(client);
  clearInterval(timer);
  stopListening(client);
  await libjack().jack_client_close(client);
}

const service = {
  async list(): Promise<MidiPort[]> {
    client = await joinServer(CLIENT_NAME);
    return [...portsOf("source"), ...portsOf("destination")];
  },

  async open(
    { name, source, destination, memory }: JackPorts & { memory: SharedArrayBuffer },
  ): Promise<OpenedClient> {
    const jack = libjack();
    client = await joinServer(name);

    const input = registerPort("in", PORT_FLAGS.destination);
    const output = registerPort("out", PORT_FLAGS.source);
    if (!input || !output) throw new RigError("The JACK server has no room for more ports.");
    const inputName = textAt(jack.jack_port_name(input));
    const outputName = textAt(jack.jack_port_name(output));

    cycle = new JackCycle(client, input, output, new SharedQueue(memory));
    listenTo(client, cycle, source === undefined ? [] : [input, output]);
    if (await jack.jack_activate(client)) {
      throw new RigError("The JACK server refused a new client.");
    }

    await connect(source, inputName);
    await connect(outputName, destination);

    return {
      name: textAt(jack.jack_get_client_name(client)),
      sampleRate: jack.jack_get_sample_rate(client),
      periodFrames: jack.jack_get_buffer_size(client),
      captureFrames: latencyFramesOf(source, LATENCY.capture),
      playbackFrames: latencyFramesOf(destination, LATENCY.playback),
    };
  },

  send({ atUs, bytes }: { atUs: number; bytes: readonly number[] }): void {
    cycle!.outgoing.push({ atUs, bytes: Uint8Array.from(bytes) });
  },

  async close(): Promise<void> {
    if (client) await leave(client);
    for (const each of callbacks.splice(0)) each.close();
  },
};

export type JackService = typeof service;

offer(service);
