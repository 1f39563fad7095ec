// A run's readings, periods and construction, as a chart. curves.py makes what it is given.

export const EDGES = ["fore_start_s", "fired_at_s", "main_end_s", "after_end_s"];

const inMinutes = (points) => points.map(([time_s, y]) => [time_s / 60, y]);

function constructed({ fore, after, rise }) {
  return {
    drifts: [
      { style: "measured", points: inMinutes(fore.slice(0, 2)) },
      { style: "extrapolated", points: inMinutes(fore.slice(1)) },
      { style: "extrapolated", points: inMinutes(after.slice(0, 2)) },
      { style: "measured", points: inMinutes(after.slice(1)) },
    ],
    rise: { label: rise.label, x: rise.at_s / 60, from: rise.from_c, to: rise.to_c },
  };
}

/** Bucket and jacket against minutes, over the periods. `rows` are [seconds, bucket, jacket]. */
export function runChart({ rows: allRows, start_s, end_s, predicted, construction, ...times }) {
  const rows = start_s == null ? allRows : allRows.filter(([time_s]) => time_s >= start_s);
  const { fore_start_s, fired_at_s, main_end_s, after_end_s } = times;
  const last_s = rows.at(-1)?.[0] ?? 0;
  const marks = [["fore", fore_start_s], ["main", fired_at_s], ["after", main_end_s]];
  const known = marks.filter(([, from_s]) => from_s != null);
  const column = (index) => rows.map((row) => [row[0] / 60, row[index]]);
  const atFiring = predicted && rows.find(([time_s]) => time_s >= fired_at_s);
  const levels = [];
  if (atFiring) {
    const [y, spread] = [atFiring[1] + predicted.rise_k, predicted.uncertainty_k];
    levels.push({ label: "predicted", style: "good", y, spread });
  }
  return {
    xLabel: "min",
    yLabel: "°C",
    minSpan: 0.5,
    xMax: Math.max(last_s, end_s ?? 0) / 60,
    series: [
      { label: "Jacket", style: "jacket", points: column(2), minor: true },
      { label: "Bucket", style: "bucket", points: column(1) },
    ].filter(({ points }) => points.some(([, y]) => y !== null)),
    bands: known.map(([label, from_s], index) => ({
      label,
      from: from_s / 60,
      to: (known[index + 1]?.[1] ?? after_end_s ?? last_s) / 60,
    })),
    levels,
    ...(construction && constructed(construction)),
  };
}
