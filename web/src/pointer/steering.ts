import type { Area } from "../plots/projection.ts";
import { clamp } from "../plots/ranges.ts";
import { type Point, TRAIL } from "./tracker.ts";

const DIRECTIONS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** A held key adds this speed, in px a sample, at each sample, and the point keeps this share of its speed. */
const PUSH = 1.5;
const GLIDE = 0.88;

/** Where the student is, in px from the pad's middle: at the pointer, or at a point that the arrow keys push. */
export class Steering {
  position: Point = [0, 0];
  private velocity: Point = [0, 0];
  private readonly held = new Set<string>();

  pointAt(position: Point): void {
    this.position = position;
    this.velocity = [0, 0];
  }

  /** Gives whether the key is one that steers. */
  press(key: string, isDown: boolean): boolean {
    if (!DIRECTIONS[key]) return false;
    if (isDown) this.held.add(key);
    else this.held.delete(key);
    return true;
  }

  releaseKeys(): void {
    this.held.clear();
  }

  /** The position at the next sample. */
  advance({ width, height }: Area): Point {
    const push = (axis: 0 | 1): number =>
      [...this.held].reduce((sum, key) => sum + PUSH * (DIRECTIONS[key]?.[axis] ?? 0), 0);
    this.velocity = [GLIDE * this.velocity[0] + push(0), GLIDE * this.velocity[1] + push(1)];
    this.position = [
      clamp(this.position[0] + this.velocity[0], -width / 2, width / 2),
      clamp(this.position[1] + this.velocity[1], -height / 2, height / 2),
    ];
    return this.position;
  }
}

/** A figure of eight, to show until the student has drawn a trail. */
export function exampleTrail({ width, height }: Area): Point[] {
  return Array.from({ length: TRAIL + 20 }, (_, at) => {
    const angle = (5.6 * at) / TRAIL;
    return [0.36 * width * Math.sin(angle), 0.27 * height * Math.sin(2 * angle)];
  });
}
