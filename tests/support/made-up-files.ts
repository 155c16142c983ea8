// Files like those that users bring, each with the truth that it was made from.
import { normalDraws } from "./noise.ts";

const dated = (seconds: number): string => new Date(seconds * 1000).toISOString().replace(".000", "");
const START = Date.UTC(2025, 2, 1) / 1000;
const table = (header: string, rows: unknown[][]): string => `${[header, ...rows].join("\n")}\n`;

/** Five days of a room near 18 °C, every half hour, with noise of 0.3 and three spikes of 15. */
export function room() {
  const normal = normalDraws(11);
  const truth = Array.from({ length: 240 }, (_, row) => 18 + row / 300 + 3 * Math.sin((Math.PI * row) / 24));
  const spikes = [50, 131, 200];
  const y = truth.map((value, row) => value + 0.3 * normal() + (spikes.includes(row) ? 15 : 0));
  const rows = y.map((value, row) => [dated(START + 1800 * row), value.toFixed(2)]);
  return { truth, spikes, y, text: table("time,temperature (°C)", rows) };
}

/** A ride north-east at 10 m/s on the equator, with uneven fixes whose stated accuracy is 2 or 20 m. */
export function ride() {
  const normal = normalDraws(5);
  // On the equator of WGS 84, in metres a degree.
  const [north, east] = [110_574, 111_320];
  const rows = Array.from({ length: 200 }, (_, row) => {
    const [time, sd] = [2 * row + (row % 3 ? 0 : 1), row % 4 ? 2 : 20];
    const fix = (speed: number, scale: number): string => ((speed * time + sd * normal()) / scale).toFixed(7);
    return [dated(START + time), fix(6, north), 30 + Number(fix(8, east)), sd];
  });
  return {
    speed: 10,
    heading: (Math.atan2(8, 6) * 180) / Math.PI,
    text: table("time,lat,lon,accuracy", rows),
  };
}

/** Eight years of monthly sales that grow, and peak each December. `truth` goes on for a ninth. */
export function sales() {
  const normal = normalDraws(3);
  const season = [-90, -110, -40, 0, 30, 60, 70, 20, -30, -20, 10, 100];
  const truth = Array.from({ length: 108 }, (_, month) => 800 + 4 * month + season[month % 12]);
  const rows = truth
    .slice(0, 96)
    .map((value, month) => [
      dated(Date.UTC(2017, month) / 1000).slice(0, 10),
      Math.round(value + 20 * normal()),
    ]);
  return { truth, text: table("date,sales", rows) };
}

/** A level near 18 that wanders, read through `blur` with noise of 0.05, beside a heater that pushes it. */
export function sensor(blur = [1]) {
  const normal = normalDraws(9);
  const heater = Array.from({ length: 300 }, (_, row) => Math.sign(Math.sin(row / 4)) / 10);
  let level = 18;
  const truth = heater.map((push) => (level += push + 0.2 * normal()));
  const y = truth.map((_, row) =>
    blur.reduce((sum, tap, age) => sum + tap * truth[Math.max(0, row - age)], 0.05 * normal()),
  );
  return {
    truth,
    text: table(
      "reading,u",
      y.map((value, row) => [value.toFixed(4), heater[row]]),
    ),
  };
}

export function rmsApart(a: ArrayLike<number>, b: ArrayLike<number>, from = 0): number {
  const differences = Array.from(a, (value, row) => value - b[row]).slice(from);
  return Math.hypot(...differences) / Math.sqrt(differences.length);
}
