// An exception that passes through wasm, be it a trap or one thrown by JavaScript, skips the rest of every Rust
// function on its way. Their stack and their memory are never given back. So such an instance takes no new work.

import type * as Bindings from "../../wasm/filterlab.js";

/** The crate's functions and classes, as JavaScript calls them. */
export type Engine = Omit<typeof Bindings, "default" | "initSync">;

/** The JavaScript half of a wasm module, which `scripts/wasm-factory.ts` writes. */
export interface Glue {
  /** The mark of the wasm file that it belongs to. */
  build: string;
  /** What it needs that file to export. */
  exports: string[];
  create(): Halves;
}

interface Halves {
  imports: WebAssembly.Imports;
  attach(exports: WebAssembly.Exports): Engine;
}

type Call = (...args: unknown[]) => unknown;

/** One running copy of a compiled module. */
export class Instance {
  readonly engine: Engine;
  readonly memory: WebAssembly.Memory;
  /** Whether an exception has passed through it. */
  isWorn = false;
  readonly #stackPointer: WebAssembly.Global;
  readonly #stackTop: number;
  /** The calls under way. A callback or a getter can start one inside another. */
  #depth = 0;
  #numbers = new Float64Array(0);

  static async start(glue: Glue, module: WebAssembly.Module): Promise<Instance> {
    const halves = glue.create();
    return new Instance(halves, await WebAssembly.instantiate(module, halves.imports));
  }

  static startNow(glue: Glue, module: WebAssembly.Module): Instance {
    const halves = glue.create();
    return new Instance(halves, new WebAssembly.Instance(module, halves.imports));
  }

  private constructor(halves: Halves, { exports }: WebAssembly.Instance) {
    this.memory = exports.memory as WebAssembly.Memory;
    this.#stackPointer = exports.__stack_pointer as WebAssembly.Global;
    this.#stackTop = this.#stackPointer.value;
    const watched = Object.entries(exports).map(([name, value]) => {
      // The allocator's functions call no JavaScript, and run too often to be wrapped for nothing.
      const isAllocator = /^__(wbindgen|externref)_/.test(name);
      return [name, typeof value === "function" && !isAllocator ? this.#watch(value as Call) : value];
    });
    this.engine = halves.attach(Object.fromEntries(watched));
  }

  /** All of its memory, until that next grows. */
  numbers(): Float64Array {
    // Growing the memory empties every view of it.
    if (this.#numbers.length === 0) this.#numbers = new Float64Array(this.memory.buffer);
    return this.#numbers;
  }

  /** A refusal is returned by wasm and thrown afterwards, so whatever is caught here has passed through it. */
  #watch(call: Call): Call {
    return (...args) => {
      this.#depth += 1;
      try {
        return call(...args);
      } catch (thrown) {
        this.isWorn = true;
        throw thrown;
      } finally {
        this.#depth -= 1;
        // Streams go on living in a worn instance, and need its whole stack.
        if (this.isWorn && this.#depth === 0) this.#stackPointer.value = this.#stackTop;
      }
    };
  }
}
