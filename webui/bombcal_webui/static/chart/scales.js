// The ranges and ticks of a chart's axes.

function extent(values, minSpan, margin) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const pad = Math.max((high - low) * margin, (minSpan - (high - low)) / 2);
  return [low - pad, high + pad];
}

export const pointsOf = (lines) => lines.flatMap((line) => line.points).filter(([, y]) => y !== null);

/** The points from `low` to `high`, with the one beyond each end, to which the line runs on. */
export function inView(points, [low, high]) {
  const [first, beyond] = [points.findIndex(([x]) => x >= low), points.findIndex(([x]) => x > high)];
  if (first < 0) return points.slice(-1);
  return points.slice(Math.max(0, first - 1), beyond < 0 ? undefined : beyond + 1);
}

export function nearest(points, wanted) {
  return points.reduce((a, b) => (Math.abs(b[0] - wanted) < Math.abs(a[0] - wanted) ? b : a));
}

export function wholeRange({ series, xMax, wholeX }) {
  const xs = pointsOf(series).map(([x]) => x);
  return extent(xs.concat(xMax ?? []), wholeX ? 2 : 0.01, wholeX ? 0.06 : 0);
}

/** Zoomed in, it fits the main lines alone, so that a drift of millikelvins fills the chart. */
export function rangeOfY({ series, levels = [], rise, minSpan = 0.1 }, zoom) {
  const main = (zoom ? series : []).filter((line) => !line.minor);
  const close = pointsOf(main.map(({ points }) => ({ points: inView(points, zoom) })));
  const ys = (close.length ? close : pointsOf(series)).map(([, y]) => y);
  if (!zoom) ys.push(...levels.map((level) => level.y));
  if (rise && (!zoom || (zoom[0] <= rise.x && rise.x <= zoom[1]))) ys.push(rise.from, rise.to);
  return extent(ys, zoom ? minSpan / 100 : minSpan, 0.1);
}

export function ticks([low, high], wanted, smallest = 0) {
  const rough = Math.max((high - low) / wanted, smallest);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999);
  const decimals = Math.min(10, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high && found.length < 50; n += 1) {
    found.push([n * step, (n * step).toFixed(decimals)]);
  }
  return found;
}
