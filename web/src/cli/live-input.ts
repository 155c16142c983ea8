import { constants, createReadStream, fstatSync, open } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { isatty, ReadStream } from "node:tty";
import { promisify } from "node:util";
import { STANDARD_INPUT, unreadable } from "./files.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Standard input, a named pipe, a device or a file, read only as fast as its bytes are asked for. */
export class LiveInput {
  /** True once a signal or a fault has cut the input short. */
  interrupted = false;
  fault?: Error;
  /** A port has been sending since before it was opened. */
  readonly isPort: boolean;
  readonly #stream: Readable;

  constructor(stream: Readable, isPort = false) {
    this.#stream = stream;
    this.isPort = isPort;
  }

  static async open(path: string): Promise<LiveInput> {
    if (path === STANDARD_INPUT) return new LiveInput(process.stdin);
    const fd = await promisify(open)(path, constants.O_RDONLY | constants.O_NOCTTY).catch(
      (error: unknown) => {
        throw unreadable(error);
      },
    );
    // A file stream's read cannot be called off, so on a silent pipe or port it would outlast Ctrl+C.
    if (isatty(fd)) return new LiveInput(new ReadStream(fd), true);
    return new LiveInput(
      fstatSync(fd).isFIFO() ? new Socket({ fd, writable: false }) : createReadStream("", { fd }),
    );
  }

  close(): void {
    this.#stream.destroy();
  }

  /** Ends with the input, or at the first Ctrl+C. A second one ends the process. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    const stop = (): void => {
      this.interrupted = true;
      this.close();
    };
    for (const signal of STOP_SIGNALS) process.once(signal, stop);
    try {
      yield* this.#stream;
    } catch (error) {
      if (!this.interrupted) this.fault = unreadable(error);
      this.interrupted = true;
    }
    // Ctrl+C also stops the program that feeds the pipe, and the end of its output may be seen first.
    await setImmediate();
  }
}
