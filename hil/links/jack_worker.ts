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
  const ports: MidiPort[] = [];
  for (let next; list && (next = new Deno.UnsafePointerView(list).getPointer(8 * ports.length));) {
    ports.push({ name: textAt(next), aliases: aliasesOf(textAt(next)), direction });
  }
  if (list) jack.jack_free(list);
  return ports;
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
  ) {
    const jack = libjack();
    client = await joinServer(name);
    const register = (name: string, flags: bigint): Deno.PointerValue =>
      jack.jack_port_register(client!, cString(name), MIDI_TYPE, flags, 0n);
    const input = register("in", PORT_FLAGS.destination);
    const output = register("out", PORT_FLAGS.source);
    if (!input || !output) throw new RigError("The JACK server has no room for more ports.");
    const [inputName, outputName] = [input, output].map((port) =>
      textAt(jack.jack_port_name(port))
    );
    cycle = new JackCycle(client, input, output, new SharedQueue(memory));
    listenTo(client, cycle, source === undefined ? [] : [input, output]);
    if (await jack.jack_activate(client)) {
      throw new RigError("The JACK server refused a new client.");
    }
    for (const [from, to] of [[source, inputName], [outputName, destination]]) {
      if (from && to && await jack.jack_connect(client, cString(from), cString(to))) {
        throw new RigError(`JACK could not connect "${from}" to "${to}".`);
      }
    }
    const latencyOf = (port: string | undefined, mode: number): number[] => {
      const frames = new Uint32Array(2);
      const found = port && jack.jack_port_by_name(client!, cString(port));
      if (found) jack.jack_port_get_latency_range(found, mode, frames);
      return [...frames];
    };
    return {
      name: textAt(jack.jack_get_client_name(client)),
      sampleRate: jack.jack_get_sample_rate(client),
      periodFrames: jack.jack_get_buffer_size(client),
      captureFrames: latencyOf(source, 0),
      playbackFrames: latencyOf(destination, 1),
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
