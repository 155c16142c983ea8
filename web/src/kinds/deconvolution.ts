import { fieldWords } from "../locales/fields.ts";
import { designCost } from "./common/cost.ts";
import type { KindDeclaration } from "./common/declaration.ts";
import { defaultOrPublished, type Field, lag, noise, polynomial } from "./common/fields.ts";
import { measuresOwnSignal } from "./common/sensors.ts";

export const armaEquations = [
  "A(q^{-1})\\,s = C(q^{-1})\\,\\xi",
  "P(q^{-1})\\,y = B(q^{-1})\\,s + R(q^{-1})\\,v",
];
export const signalFields: Field[] = [
  polynomial("signal.A", fieldWords.signalPoles, "signals", "signals"),
  polynomial("signal.C", fieldWords.signalZeros, "signals", "sources"),
  noise("signal.Q", fieldWords.signalNoise, "sources"),
];
export const channelFields: Field[] = [
  polynomial("channel.P", fieldWords.channelPoles, "outputs", "outputs"),
  polynomial("channel.B", fieldWords.channelResponse, "outputs", "signals"),
  polynomial("channel.R", fieldWords.noiseColour, "outputs", "outputs"),
];
export const channelNoise = noise("channel.Q", fieldWords.sensorNoise, "outputs");

export const deconvolution: KindDeclaration<"deconvolution"> = {
  name: { en: "Deconvolution", zh: "去卷" },
  equations: () => armaEquations,
  stateSymbol: "s",
  fields: [...signalFields, ...channelFields, channelNoise, { ...lag, all: true }, defaultOrPublished],
  blank: {},
  inputSeries: () => null,
  takesTime: () => false,
  measuresDirectly: measuresOwnSignal,
  options: { covariance: true, innovationCovariance: true, signal: true, forecast: true },
  traces: {},
  cost: designCost,
  group: "polynomial",
  learning: null,
  isStateSpace: false,
  hasDesign: true,
  canFit: true,
  rivals: [],
};
