import type { Matrix, Polynomial, Series } from "./types.ts";

export interface WienerModel {
  kind: "wiener";
  F: Matrix;
  G: Matrix;
  H: Matrix;
  Q: Matrix;
  R: Matrix;
  Q1?: Matrix;
  S?: Matrix;
  S1?: Matrix;
  delay?: number;
  lag?: number;
}

export interface DeconvolutionModel {
  kind: "deconvolution";
  signal: { A: Polynomial; C: Polynomial; Q: Matrix };
  channel: { P: Polynomial; B: Polynomial; R: Polynomial; Q: Matrix };
  lag?: number;
  method?: "default" | "published";
}

export interface PolynomialTraces {
  w?: Series;
  v?: Series;
}
