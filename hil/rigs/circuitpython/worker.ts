import { basename, dirname } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { PowerCut, ScriptBoard, Stuck } from "./board.ts";
import { callsOn, type ScriptHost } from "./calls.ts";
import { RIG, ScriptDrive } from "./drive.ts";
import { Interpreter } from "./interpreter.ts";
import { Mailbox, type Order, type Report, type Setup } from "./protocol.ts";
import { type Ending, endingOf } from "./traceback.ts";

/** Printing to a console that nobody reads takes this long for each write. */
const PRINT_US = 30;
/** And this much more for each byte. */
const PRINT_BYTE_US = 2;

const { module, script, wires, shared }: Setup = workerData;
const mailbox = new Mailbox<Report, Order>(shared, "worker");
const drive = new ScriptDrive(dirname(script));
const name = basename(script);
let ending: Ending;

const host: ScriptHost = {
  board: undefined!,
  drive,
  bytesAt: (address, length) => python.bytesAt(address, length),
  end(traceback, classes) {
    ending = traceback
      ? endingOf(traceback, drive, classes)
      : { cause: `${name} came to its end`, isLimit: false };
  },
};
const python: Interpreter = new Interpreter(module, callsOn(host), (bytes) => {
  host.board.print(bytes);
  host.board.idle(PRINT_US + PRINT_BYTE_US * bytes.length);
});
python.run(new TextDecoder().decode(drive.at(`${RIG}/_start.py`) as Uint8Array));
python.save();
parentPort!.postMessage("ready");

/** Runs the script until it ends, by itself or by force. */
function runScript(): Ending {
  python.restore();
  try {
    python.run(`run(${JSON.stringify(name)})`);
    return ending;
  } catch (error) {
    if (error instanceof PowerCut) throw error;
    if (error instanceof Stuck) {
      const loop = drive.loops[error.loop];
      const cause = `${loop}: this loop goes on and on, and never touches hardware or the clock`;
      return { cause, isLimit: false };
    }
    return { cause: `${name} broke the interpreter: ${(error as Error).message}`, isLimit: true };
  }
}

for (let order = mailbox.receive()!;;) {
  try {
    host.board = new ScriptBoard(wires, drive.loops, mailbox, order);
    const { cause, isLimit } = runScript();
    host.board.halt(cause, isLimit);
  } catch (error) {
    if (!(error instanceof PowerCut)) throw error;
    order = error.order;
  }
}
