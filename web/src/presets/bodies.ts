import { actuator } from "./actuator.ts";
import { cart } from "./cart.ts";
import { deconvolutionPaper, echo } from "./deconvolution.ts";
import { adaptivePaper, selfTuningPaper } from "./learning.ts";
import { navigation } from "./navigation.ts";
import { nile } from "./nile.ts";
import { aircraft, battery, epidemic, growth, imu, pendulum, radar } from "./nonlinear.ts";
import { pointer } from "./pointer.ts";
import { ride } from "./ride.ts";
import { shop } from "./shop.ts";
import { target } from "./target.ts";
import { thermometer } from "./thermometer.ts";
import { delayedSensor, wienerPaper } from "./wiener.ts";

/** Every built-in scenario by its id, in one module that loads when the first is chosen. */
export const BODIES = {
  thermometer,
  cart,
  pointer,
  target,
  navigation,
  actuator,
  nile,
  ride,
  shop,
  "wiener-paper": wienerPaper,
  "delayed-sensor": delayedSensor,
  "deconvolution-paper": deconvolutionPaper,
  echo,
  "self-tuning-paper": selfTuningPaper,
  "adaptive-paper": adaptivePaper,
  pendulum,
  radar,
  imu,
  battery,
  epidemic,
  aircraft,
  growth,
};
