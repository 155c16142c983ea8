import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { formatNumber } from "./format.ts";

/** The positions of a continuous slider. */
const STOPS = 200;

export interface SliderProps {
  label: string;
  /** For screen readers, where the label leans on what stands around it. */
  name?: string;
  value: number;
  min: number;
  max: number;
  scale?: "linear" | "log" | "integer";
  /** Shown in place of the number. */
  text?: string;
  onInput: (value: number) => void;
}

interface Track {
  first: number;
  last: number;
  positionOf: (value: number) => number;
  valueAt: (position: number) => number;
}

function trackOf({ min, max, scale }: SliderProps): Track {
  if (scale === "integer") {
    return { first: Math.ceil(min), last: Math.floor(max), positionOf: Math.round, valueAt: Math.round };
  }
  if (scale === "log" && min > 0 && max > 0) {
    return {
      first: 0,
      last: STOPS,
      positionOf: (value) => (STOPS * Math.log(value / min)) / Math.log(max / min),
      valueAt: (position) => Number((min * (max / min) ** (position / STOPS)).toPrecision(3)),
    };
  }
  const step = (max - min) / STOPS;
  const grain = 10 ** Math.floor(Math.log10(Math.abs(step) || 1));
  return {
    first: 0,
    last: STOPS,
    positionOf: (value) => (value - min) / step,
    valueAt: (position) => Number((Math.round((min + position * step) / grain) * grain).toPrecision(12)),
  };
}

export function Slider(props: SliderProps): JSX.Element {
  const { label, value, scale, onInput } = props;
  const { first, last, positionOf, valueAt } = trackOf(props);
  // Rounding can give two positions one value; the thumb stays at the one that was chosen.
  const chosen = useRef(Number.NaN);
  const exact = valueAt(chosen.current) === value ? chosen.current : Math.round(positionOf(value));
  const position = Math.min(last, Math.max(first, Number.isNaN(exact) ? first : exact));
  const text = props.text ?? formatNumber(value, scale === "log" ? 3 : 4);
  return (
    <label class="slider">
      <span>{label}</span>
      <span class="slider-value" aria-hidden="true">
        {text}
      </span>
      <input
        type="range"
        min={first}
        max={last}
        value={position}
        aria-label={props.name}
        aria-valuetext={text || formatNumber(value)}
        style={{ "--filled": `${(100 * (position - first)) / (last - first || 1)}%` }}
        onInput={(event) => {
          chosen.current = event.currentTarget.valueAsNumber;
          onInput(valueAt(chosen.current));
        }}
      />
    </label>
  );
}
