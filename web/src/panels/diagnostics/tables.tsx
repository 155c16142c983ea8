import type { JSX } from "preact";
import type { Consistency, Diagnosis } from "../../api/index.ts";
import { formatNumber } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { diagnosticsWords as words } from "../../locales/diagnostics.ts";
import { quantity, withUnit } from "../../scenario/labels.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { Figures, percent } from "./shared.tsx";

export function TestTable({ lab, diagnosis }: LabProps & { diagnosis: Diagnosis }): JSX.Element {
  const { nis, nees, whiteness } = diagnosis;
  const cells = (value: number, range: string, limit: number, passed: boolean): string[] => {
    if (Number.isNaN(limit)) return ["–", "–", "–"];
    return [formatNumber(value, 3), range, lab.t(passed ? words.passed : words.failed)];
  };
  const level = ({ mean, meanBounds: [low, high], passed }: Consistency): string[] =>
    cells(mean, `${formatNumber(low, 3)} – ${formatNumber(high, 3)}`, high, passed);
  const { statistic, limit, passed } = whiteness;
  const rows = [
    { name: words.nisTest, cells: level(nis) },
    { name: words.whitenessTest, cells: cells(statistic, `≤ ${formatNumber(limit, 3)}`, limit, passed) },
    ...(nees ? [{ name: words.neesTest, cells: level(nees) }] : []),
  ];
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
