// An AppleMIDI session needs two UDP ports in a row.

import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";

/** Two ports on loopback that a test holds. */
export async function twoSockets(): Promise<
  { sockets: Socket[]; port: number; close(): Promise<unknown> }
> {
  for (;;) {
    const sockets = [createSocket("udp4"), createSocket("udp4")];
    await once(sockets[0].bind(0, "127.0.0.1"), "listening");
    const { port } = sockets[0].address();
    const close = () => Promise.all(sockets.map((socket) => once(socket.close(), "close")));
    if (await once(sockets[1].bind(port + 1, "127.0.0.1"), "listening").catch(() => false)) {
      return { sockets, port, close };
    }
    await close();
  }
}

/** The first of two that are free. */
export async function freePorts(): Promise<number> {
  const { port, close } = await twoSockets();
  await close();
  return port;
}
