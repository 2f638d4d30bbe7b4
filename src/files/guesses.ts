/** Where a reader says what it had to take for granted. The command prints each once; a library stays silent. */
export const guesses: { tell(text: string): void } = { tell() {} };
