// An AppleMIDI session as a link: joined, or offered. Each side has two UDP ports in a row.

import { randomInt } from "node:crypto";
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../src/files/input_error.ts";
import { RigError, RigLost } from "../../src/trace/rig.ts";
import type { Stall } from "../../src/trace/trace.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { decodePacket, encodePacket, type Packet, TICK_US } from "../../src/wire/rtp_midi.ts";
import type { Host } from "./host.ts";
import type { Link, Timekeeping, Traffic } from "./link.ts";

const CONTROL = 0;
const DATA = 1;
const USUAL_PORT = 5004;
const ASK_EVERY_MS = 250;
const ASKS = 12;
/** Clocks are compared this often. */
const SYNC_US = 1_000_000;
/** A side that has said nothing for this long is gone. */
const SILENCE_US = 5_000_000;
/** A longer SysEx goes in pieces. */
const PIECE_BYTES = 1000;

/** "host:port", "host" or "[::1]:port"; and for one that is offered, just a port. @throws {InputError} */
export function endpointOf(text: string): { host: string; port: number } {
  const full = /^\d+$/.test(text) ? `127.0.0.1:${text}` : text;
  const [, bracketed, plain, digits] = /^(?:\[(.+)\]|([^:\s]+))(?::(\d+))?$/.exec(full) ?? [];
  const host = bracketed ?? plain;
  const port = Number(digits ?? USUAL_PORT);
  if (host && port > 0 && port < 65_535) return { host, port };

  throw new InputError({
    cause: `"${text}" is no address of an AppleMIDI session`,
    mend: 'Give a host and its control port, as in "pedal.local:5004".',
  });
}

async function bound(family: number, port: number, address?: string): Promise<Socket> {
  const socket = createSocket(family === 6 ? "udp6" : "udp4");
  await once(socket.bind(port, address), "listening").catch((error) => {
    socket.close();
    throw new RigError(`UDP port ${port} cannot be opened: ${error.message}.`);
  });
  return socket.on("error", () => {});
}

async function twoPorts(family: number, port: number, address?: string): Promise<Socket[]> {
  for (let tried = 1;; tried++) {
    const control = await bound(family, port, address);
    try {
      return [control, await bound(family, control.address().port + 1, address)];
    } catch (error) {
      control.close();
      if (port || tried === ASKS) throw error;
    }
  }
}

class Session implements Link {
  readonly isRaw = false;
  readonly byteUs = DIN_BYTE_US;
  readonly leadUs = 0;
  /** Half the quickest round trip of a clock exchange. */
  transportUs = 1000;
  readonly details: Record<string, string> = {};
  readonly #ssrc = randomInt(2 ** 32);
  readonly #token = randomInt(2 ** 32);
  /** The other side's two ports, as far as it has joined. */
  #peers: Pick<RemoteInfo, "address" | "port">[] = [];
  #peerSsrc: number | undefined;
  #sequence = randomInt(2 ** 16);
  #last: { sequence: number; atUs: number } | undefined;
  #answer: Packet | undefined;
  #ending: string | undefined;
  #heardUs = 0;
  #syncedUs = 0;
  #quickestUs = Infinity;
  readonly #traffic: Traffic[] = [];
  readonly #losses: Stall[] = [];

  constructor(
    readonly name: string,
    readonly host: Host,
    readonly sockets: Socket[],
    readonly isOffered: boolean,
  ) {
    host.needsEvents = true;
    host.hasSockets = true;
    sockets.forEach((socket, side) =>
      socket.on("message", (datagram, from) => this.#hear(decodePacket(datagram), side, from))
    );
  }

  /** @throws {RigError} */
  async invite(address: string, port: number): Promise<void> {
    for (const side of [CONTROL, DATA]) {
      this.#peers[side] = { address, port: port + side };
      this.#answer = undefined;
      for (let waited = 0; !this.#answer && waited < ASKS * ASK_EVERY_MS; waited += 10) {
        if (waited % ASK_EVERY_MS === 0) {
          this.#post(side, { kind: "IN", token: this.#token, ssrc: this.#ssrc, name: "linecheck" });
        }
        await sleep(10);
      }

      const answer = this.#answer as Packet | undefined;
      if (!answer) {
        throw new RigError(
          `Nothing answers an AppleMIDI invitation at ${this.name}. Check the address, that the session is enabled, and the firewall for UDP.`,
        );
      }
      if (answer.kind !== "OK") {
        throw new RigError(
          `The AppleMIDI session at ${this.name} refuses to be joined. Let anyone connect to it, or end its other connection.`,
        );
      }
      this.#peerSsrc = answer.ssrc;
      this.details.Session = answer.name;
    }

    for (let exchange = 0; exchange < 6; exchange++) {
      this.#synchronise();
      await sleep(20);
    }
  }

  send(bytes: readonly number[]): void {
    const atUs = this.host.nowUs();
    this.#traffic.push({ atUs, bytes: [...bytes], isSent: true });
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = [
        ...at ? [0xf7] : [],
        ...bytes.slice(at, at + PIECE_BYTES),
        ...at + PIECE_BYTES < bytes.length ? [0xf0] : [],
      ];
      this.#post(DATA, {
        kind: "midi",
        ssrc: this.#ssrc,
        sequence: this.#sequence++,
        time: this.#ticks,
        commands: [{ after: 0, bytes: piece }],
      });
    }
  }

  take(): Traffic[] {
    const nowUs = this.host.nowUs();
    if (!this.isOffered) {
      if (this.#ending || nowUs - this.#heardUs > SILENCE_US) {
        throw new RigLost(
          `the AppleMIDI session at ${this.name} ${this.#ending ?? "has stopped answering"}`,
        );
      }
      if (nowUs - this.#syncedUs > SYNC_US) this.#synchronise();
    }
    return this.#traffic.splice(0);
  }

  takeTimekeeping(): Timekeeping {
    const { stalls, noiseUs } = this.host.noise.take();
    return { stalls: [...stalls, ...this.#losses.splice(0)], noiseUs };
  }

  async close(): Promise<void> {
    this.#post(CONTROL, { kind: "BY", token: this.#token, ssrc: this.#ssrc, name: "" });
    await sleep(20);
    for (const socket of this.sockets) socket.close();
  }

  get #ticks(): number {
    return Math.floor(this.host.nowUs() / TICK_US);
  }

  #post(side: number, packet: Packet, to = this.#peers[side]): void {
    if (to) this.sockets[side].send(encodePacket(packet), to.port, to.address);
  }

  #synchronise(): void {
    this.#syncedUs = this.host.nowUs();
    this.#post(DATA, { kind: "CK", ssrc: this.#ssrc, times: [this.#ticks] });
    if (this.#last) {
      this.#post(CONTROL, { kind: "RS", ssrc: this.#ssrc, sequence: this.#last.sequence });
    }
  }

  #hear(packet: Packet | undefined, side: number, from: RemoteInfo): void {
    const atUs = this.host.nowUs();
    if (!packet) return;
    if (packet.kind === "IN") return this.#answerInvitation(packet.ssrc, packet.token, side, from);

    if ((packet.kind === "OK" || packet.kind === "NO") && packet.token === this.#token) {
      this.#answer = packet;
      this.#heardUs = atUs;
    }
    if (packet.ssrc !== this.#peerSsrc) return;

    this.#heardUs = atUs;
    if (packet.kind === "BY") {
      this.#peers = [];
      this.#ending = "was ended by the other side";
    } else if (packet.kind === "CK") {
      this.#compareClocks(packet.times);
    } else if (packet.kind === "midi") {
      this.#noteSequence(packet.sequence, atUs);
      for (const { bytes } of packet.commands) this.#traffic.push({ atUs, bytes, isSent: false });
    }
  }

  #answerInvitation(ssrc: number, token: number, side: number, from: RemoteInfo): void {
    // Whoever joins last has the session.
    if (this.isOffered && ssrc !== this.#peerSsrc) {
      this.#peers = [];
      this.#peerSsrc = ssrc;
      this.#last = undefined;
    }
    if (this.isOffered) this.#peers[side] = from;

    const kind = this.isOffered ? "OK" : "NO";
    this.#post(side, { kind, token, ssrc: this.#ssrc, name: "linecheck" }, from);
  }

  /** What the network loses or reorders is not the device's doing. */
  #noteSequence(sequence: number, atUs: number): void {
    const last = this.#last;
    if (last && (sequence - last.sequence & 0xffff) !== 1) {
      this.#losses.push({ atUs: last.atUs, untilUs: atUs, heldUs: 0, isLossy: true });
    }
    this.#last = { sequence, atUs };
  }

  #compareClocks(times: number[]): void {
    if (times.length < 3) {
      this.#post(DATA, { kind: "CK", ssrc: this.#ssrc, times: [...times, this.#ticks] });
    }

    const tripUs = times.length === 2 ? (this.#ticks - times[0] + 1) * TICK_US : Infinity;
    if (!(tripUs > 0 && tripUs < this.#quickestUs)) return;
    this.#quickestUs = tripUs;
    this.transportUs = tripUs / 2;

    const offsetMs = (times[1] - (times[0] + this.#ticks) / 2) * TICK_US / 1000;
    this.details["Session's clock"] = `${
      offsetMs.toFixed(1)
    } ms from the host's, by a round trip of ${tripUs / 1000} ms`;
  }
}

async function resolved(name: string): Promise<{ address: string; family: number; port: number }> {
  const { host, port } = endpointOf(name);
  const found = await lookup(host, { all: true }).catch(() => []);
  if (!found.length) {
    throw new RigError(`There is no host "${host}". Check its name, or give its address.`);
  }
  return { ...found.find(({ family }) => family === 4) ?? found[0], port };
}

/** @throws {RigError} if the session cannot be found, or refuses. */
export async function joinSession(host: Host, name: string): Promise<Link> {
  const { address, family, port } = await resolved(name);
  const session = new Session(name, host, await twoPorts(family, 0), false);
  await session.invite(address, port).catch(async (error) => {
    await session.close();
    throw error;
  });
  return session;
}

/** A session for others to join. With only a port, it is offered to this machine alone. */
export async function offerSession(host: Host, name: string): Promise<Link> {
  const { address, family, port } = await resolved(name);
  return new Session(
    `${family === 6 ? `[${address}]` : address}:${port}`,
    host,
    await twoPorts(family, port, address),
    true,
  );
}
