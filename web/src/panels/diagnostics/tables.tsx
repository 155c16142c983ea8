import type { JSX } from "preact";
import type { Check, Diagnosis } from "../../api/index.ts";
import { formatNumber } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { fill, type Label } from "../../locales/words.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { Figures, percent } from "./shared.tsx";

const CHECK_NAMES: Record<Check["name"], Label> = {
  size: words.nisTest,
  "sensor-size": words.sensorSizeTest,
  offset: words.offsetTest,
  tails: words.tailsTest,
  whiteness: words.whitenessTest,
  "error-size": words.neesTest,
};

/** The value and its bounds, with as many digits as it takes to tell them apart. */
function figuresOf({ value, bounds }: Check): string[] {
  const written = (digits: number): string[] => [value, ...bounds].map((it) => formatNumber(it, digits));
  const [shown = "", low, high] = written([3, 4, 5].find((it) => new Set(written(it)).size === 3) ?? 3);
  return [shown, bounds[0] === 0 ? `≤ ${high}` : bounds[0] < 0 ? `±${high}` : `${low} – ${high}`];
}

/** The very tests that the verdict rests on, so that the two agree. */
export function TestTable({
  lab,
  scenario,
  diagnosis,
}: LabProps & { scenario: Scenario; diagnosis: Diagnosis }): JSX.Element | null {
  if (diagnosis.checks.length === 0) return null;
  const nameOf = ({ name, sensor }: Check): Label =>
    sensor === undefined || diagnosis.innovationCoverage.length === 1
      ? CHECK_NAMES[name]
      : fill(words.ofSensor, { test: CHECK_NAMES[name], sensor: quantity(scenario, "y", sensor).name });
  const rows = diagnosis.checks.map((check) => ({
    name: nameOf(check),
    cells: [...figuresOf(check), lab.t(check.passed ? words.passed : words.failed)],
  }));
  const headings = [words.test, words.value, words.bounds, words.result];
  return <Figures lab={lab} title={words.tests} headings={headings} rows={rows} />;
}

interface ErrorTableProps extends LabProps {
  scenario: Scenario;
  rms: number[];
  claimed: number[];
  coverage: number[];
}

export function ErrorTable({ lab, scenario, rms, claimed, coverage }: ErrorTableProps): JSX.Element {
  const rows = rms.map((actual, state) => ({
    name: withUnit(quantity(scenario, "x", state)),
    cells: [formatNumber(actual, 3), formatNumber(claimed[state], 3), percent(coverage[state])],
  }));
  const headings = [words.state, words.actualRms, words.claimedRms, words.coverage];
  return <Figures lab={lab} title={words.errors} headings={headings} rows={rows} />;
}

export function SensorTable({
  lab,
  scenario,
  coverage,
}: LabProps & { scenario: Scenario; coverage: number[] }): JSX.Element {
  const rows = coverage.map((share, sensor) => ({
    name: quantity(scenario, "y", sensor).name,
    cells: [percent(share)],
  }));
  return (
    <Figures lab={lab} title={words.sensors} headings={[words.sensor, words.sensorCoverage]} rows={rows} />
  );
}
