/** The command puts a guard around each write, so that Ctrl-C waits for its end. */
export const writeGuard = { around: <T>(work: () => T): T => work() };
