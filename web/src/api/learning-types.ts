import type { Polynomial, Series } from "./types.ts";

export interface SelfTuningModel {
  kind: "self-tuning";
  signal: { order: number };
  channel: { P: Polynomial; B: Polynomial; R: Polynomial };
  lag?: number;
  method?: "default" | "published";
}

export interface AdaptiveModel {
  kind: "adaptive";
  order: number;
  forgetting?: number;
  method?: "default" | "published";
}

export interface LearningTraces {
  theta?: Series;
}
