import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/** Where this system's programs keep their state. */
function systemStateFolder(): string {
  const { LOCALAPPDATA } = process.env;
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), ".local", "state");
}

/** Where a user's settings and history are kept. */
export function homeFolder(): string {
  const { LINECHECK_HOME, XDG_STATE_HOME } = process.env;
  if (LINECHECK_HOME) return LINECHECK_HOME;

  const usual = systemStateFolder();
  return join(XDG_STATE_HOME || usual, "linecheck");
}
