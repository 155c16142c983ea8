import { computed, type Signal, signal } from "@preact/signals";

const DEPTH = 200;

/** A value whose changes can be undone and redone. */
export class History<State> {
  readonly present: Signal<State>;
  private readonly past = signal<readonly State[]>([]);
  private readonly future = signal<readonly State[]>([]);
  private gesture?: string;
  readonly canUndo = computed(() => this.past.value.length > 0);
  readonly canRedo = computed(() => this.future.value.length > 0);

  constructor(first: State) {
    this.present = signal(first);
  }

  /** Successive changes of one `gesture` make one step. */
  push(state: State, gesture?: string): void {
    if (gesture === undefined || gesture !== this.gesture) {
      this.past.value = [...this.past.peek().slice(1 - DEPTH), this.present.peek()];
    }
    if (this.canRedo.peek()) this.future.value = [];
    this.gesture = gesture;
    this.present.value = state;
  }

  endGesture(): void {
    this.gesture = undefined;
  }

  undo(): void {
    this.move(this.past, this.future);
  }

  redo(): void {
    this.move(this.future, this.past);
  }

  clear(): void {
    this.past.value = [];
    this.future.value = [];
  }

  private move(from: Signal<readonly State[]>, to: Signal<readonly State[]>): void {
    const state = from.peek().at(-1);
    if (state === undefined) return;
    this.endGesture();
    from.value = from.peek().slice(0, -1);
    to.value = [...to.peek(), this.present.peek()];
    this.present.value = state;
  }
}
