/** The exit codes that scripts rely on. */
export const EXIT = { passed: 0, failed: 1, input: 2, rig: 3 } as const;
