// MicroPython for WebAssembly, hosted here and not by its own JavaScript loader. That loader gives a
// script `import js`, and through it everything that this process may do. Here `js` is a table of
// functions of numbers and text, and every system call is refused, so there is no way out.
// The constants are those of the pinned version's proxy_c.c.

import { RigError } from "../../../src/trace/rig.ts";

/** What a script may call. Bytes are passed by their address and length. */
// deno-lint-ignore no-explicit-any
export type Calls = Record<string, (...values: any[]) => number | string | boolean | void>;

interface Exports {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  __wasm_call_ctors(): void;
  emscripten_stack_init(): void;
  emscripten_stack_get_current(): number;
  _emscripten_stack_restore(pointer: number): void;
  setThrew(threw: number, value: number): void;
  malloc(bytes: number): number;
  mp_js_init(stackWords: number, heapBytes: number): void;
  proxy_c_init(): void;
  mp_js_do_exec(source: number, length: number, result: number): void;
}

const FROM_PYTHON = { exception: -1, bool: 2, int: 3, float: 4, text: 5 };
const TO_PYTHON = { none: 1, bool: 2, int: 3, float: 4, text: 5, object: 7 };
const VALUE_BYTES = 12;
const STACK_WORDS = 8192;
const HEAP_BYTES = 1 << 20;
const PAGE_BYTES = 1 << 16;
/** This build collects no garbage while Python runs, so memory only grows until the next start. */
const MAX_MEMORY_BYTES = 1536 << 20;
const ENOSYS = 52;
const EBADF = 8;

/** C's longjmp, which is how MicroPython raises. */
const JUMP = Symbol("longjmp");

/** What an import that is not provided returns. */
function refusalOf(name: string): number {
  if (name.startsWith("__syscall")) return -ENOSYS;
  return name.startsWith("fd_") ? EBADF : 0;
}

function pythonKindOf(value: number | boolean | void): number {
  if (value === undefined) return TO_PYTHON.none;
  if (typeof value === "boolean") return TO_PYTHON.bool;
  return typeof value === "number" && value !== (value | 0) ? TO_PYTHON.float : TO_PYTHON.int;
}

export class Interpreter {
  readonly #wasm: Exports;
  readonly #names: string[];
  readonly #functions: Calls[string][];
  #view!: DataView;
  #saved: { memory: Uint8Array; stack: number } | undefined;

  /** @param print takes what the script writes to the console. */
  constructor(module: WebAssembly.Module, calls: Calls, print: (bytes: Uint8Array) => void) {
    this.#names = Object.keys(calls);
    // The reference 0 is the module `js` itself.
    this.#functions = [() => {}, ...Object.values(calls)];

    const known = { ...this.#runtimeImports(print), ...this.#proxyImports() };
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    for (const { module: space, name } of WebAssembly.Module.imports(module)) {
      const refusal = refusalOf(name);
      imports[space] ??= {};
      imports[space][name] = known[name.replace(/^invoke_.*/, "invoke")] ?? (() => refusal);
    }

    const wasm = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    this.#wasm = wasm;
    this.#view = new DataView(wasm.memory.buffer);
    wasm.emscripten_stack_init();
    wasm.__wasm_call_ctors();
    wasm.mp_js_init(STACK_WORDS, HEAP_BYTES);
    wasm.proxy_c_init();
  }

  get memoryBytes(): number {
    return this.#view.byteLength;
  }

  /** A view of the script's memory, good until Python runs on. */
  bytesAt(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#view.buffer).subarray(address, address + length);
  }

  /** Whatever a call throws passes through Python unseen, and ends this. Then only `restore` may follow. */
  run(source: string): void {
    const [text, length] = this.#put(source);
    const result = this.#wasm.malloc(VALUE_BYTES);
    this.#wasm.mp_js_do_exec(text, length, result);
    if (this.#view.getInt32(result, true) !== FROM_PYTHON.exception) return;
    throw new RigError(`the interpreter failed: ${this.#textAt(result).replaceAll("\x04", ": ")}`);
  }

  /** Keeps the present state, to start from again and again. */
  save(): void {
    this.#saved = {
      memory: this.bytesAt(0, this.memoryBytes).slice(),
      stack: this.#wasm.emscripten_stack_get_current(),
    };
  }

  restore(): void {
    const { memory, stack } = this.#saved!;
    this.bytesAt(0, this.memoryBytes).set(memory);
    this.#wasm._emscripten_stack_restore(stack);
  }

  /** What Emscripten's C library needs of its host. */
  #runtimeImports(print: (bytes: Uint8Array) => void): Record<string, CallableFunction> {
    const table: ((...values: number[]) => number)[] = [];
    return {
      invoke: (index: number, a: number, b: number, c: number, d: number, e: number) => {
        const stack = this.#wasm.emscripten_stack_get_current();
        try {
          return (table[index] ??= this.#wasm.__indirect_function_table.get(index))(a, b, c, d, e);
        } catch (error) {
          if (error !== JUMP) throw error;
          this.#wasm._emscripten_stack_restore(stack);
          this.#wasm.setThrew(1, 0);
        }
      },
      _emscripten_throw_longjmp() {
        throw JUMP;
      },
      _abort_js() {
        throw new RigError("the interpreter gave up");
      },
      emscripten_resize_heap: (wanted: number) => {
        const bytes = Math.max(wanted >>> 0, Math.min(MAX_MEMORY_BYTES, 1.25 * this.memoryBytes));
        if (bytes > MAX_MEMORY_BYTES) return 0;
        this.#wasm.memory.grow(Math.ceil((bytes - this.memoryBytes) / PAGE_BYTES));
        this.#view = new DataView(this.#wasm.memory.buffer);
        return 1;
      },
      fd_write: (_descriptor: number, parts: number, count: number, written: number) => {
        let total = 0;
        for (let at = parts; at < parts + 8 * count; at += 8) {
          const length = this.#view.getUint32(at + 4, true);
          print(this.bytesAt(this.#view.getUint32(at, true), length));
          total += length;
        }
        this.#view.setUint32(written, total, true);
        return 0;
      },
      mp_js_random_u32: () => 1,
    };
  }

  /** The module `js`: finding a function in it, and calling one. */
  #proxyImports(): Record<string, CallableFunction> {
    const argument = (at: number): unknown => this.#valueAt(at);
    return {
      js_check_existing: () => -1,
      lookup_attr: (reference: number, name: number, out: number) => {
        const bytes = this.bytesAt(name, 64);
        const index = this.#names.indexOf(
          String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0))),
        );
        if (reference !== 0 || index < 0) return 0;
        this.#view.setInt32(out, TO_PYTHON.object, true);
        this.#view.setInt32(out + 4, index + 1, true);
        return 1;
      },
      call0: (reference: number, out: number) => this.#give(this.#functions[reference](), out),
      call1: (reference: number, _: number, a: number, out: number) =>
        this.#give(this.#functions[reference](argument(a)), out),
      call2: (reference: number, _: number, a: number, b: number, out: number) =>
        this.#give(this.#functions[reference](argument(a), argument(b)), out),
      calln: (reference: number, _: number, count: number, first: number, out: number) => {
        const values = Array.from(
          { length: count },
          (_, index) => argument(first + index * VALUE_BYTES),
        );
        this.#give(this.#functions[reference](...values), out);
      },
    };
  }

  #valueAt(at: number): unknown {
    const view = this.#view;
    const kind = view.getInt32(at, true);
    if (kind === FROM_PYTHON.int || kind === FROM_PYTHON.bool) return view.getInt32(at + 4, true);
    if (kind === FROM_PYTHON.float) return view.getFloat64(at + 4, true);
    return kind === FROM_PYTHON.text ? this.#textAt(at) : undefined;
  }

  #textAt(at: number): string {
    return new TextDecoder().decode(
      this.bytesAt(this.#view.getUint32(at + 8, true), this.#view.getUint32(at + 4, true)),
    );
  }

  #put(text: string): [address: number, length: number] {
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.#wasm.malloc(bytes.length);
    this.bytesAt(address, bytes.length).set(bytes);
    return [address, bytes.length - 1];
  }

  #give(value: ReturnType<Calls[string]>, out: number): void {
    if (typeof value === "string") {
      const [address, length] = this.#put(value);
      [TO_PYTHON.text, length, address].forEach((word, index) =>
        this.#view.setInt32(out + 4 * index, word, true)
      );
      return;
    }

    const kind = pythonKindOf(value);
    this.#view.setInt32(out, kind, true);
    if (kind === TO_PYTHON.float) this.#view.setFloat64(out + 4, Number(value), true);
    else this.#view.setInt32(out + 4, Number(value), true);
  }
}
