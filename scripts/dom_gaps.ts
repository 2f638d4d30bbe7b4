// Deno's types for node:stream/web name this one, and its types for the DOM lack it. `deno check`
// passes over that; `deno transpile --declaration` does not, so the package's build includes this.
declare global {
  type TransformerCancelCallback = (reason: unknown) => void | PromiseLike<void>;
}
export {};
