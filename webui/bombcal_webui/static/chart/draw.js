// Draws one chart as SVG, at the size of its box.
//
// A chart is { xLabel, yLabel, series, bands, levels, drifts, rise, edges, minSpan, xMax, wholeX }:
//   series: [{ label, style, points: [[x, y or null]], dots, minor }]   a null leaves a gap
//   bands:  [{ label, from, to }]           stretches of x, such as periods
//   levels: [{ label, style, y, spread }]   horizontal lines, such as limits
//   drifts: [{ style, points }]             straight lines of the construction
//   rise:   { label, x, from, to }          the arrow between them
//   edges:  [{ name, x }]                   those that can be dragged

import { inView, pointsOf, rangeOfY, ticks, wholeRange } from "./scales.js";

const SVG = "http://www.w3.org/2000/svg";

function add(parent, name, attributes, text) {
  const node = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== undefined) node.textContent = text;
  parent.append(node);
  return node;
}

function path(points, { x, y }) {
  let drawn = "";
  let penDown = false;
  for (const [px, py] of points) {
    if (py !== null) drawn += `${penDown ? "L" : "M"}${x(px).toFixed(1)} ${y(py).toFixed(1)}`;
    penDown = py !== null;
  }
  return drawn;
}

/** Where the axes lie in the box, and the pixels of each value. */
function frameOf(box, chart, zoom) {
  const { clientWidth: width, clientHeight: height } = box;
  const em = parseFloat(getComputedStyle(box).fontSize);
  const [xRange, yRange] = [zoom ?? wholeRange(chart), rangeOfY(chart, zoom)];
  const yTicks = ticks(yRange, height / (2.8 * em));
  const left = em * (1.2 + 0.58 * Math.max(1, ...yTicks.map(([, text]) => text.length)));
  const [right, top, bottom] = [width - 0.8 * em, 1.9 * em, height - 1.8 * em];
  const perX = (right - left) / (xRange[1] - xRange[0]);
  return {
    ...{ em, left, right, top, bottom, xRange, yTicks },
    x: (value) => left + (value - xRange[0]) * perX,
    y: (value) => bottom - ((value - yRange[0]) / (yRange[1] - yRange[0])) * (bottom - top),
    xAt: (pixel) => xRange[0] + (pixel - left) / perX,
    shows: (value) => xRange[0] - 1e-3 <= value && value <= xRange[1] + 1e-3,
  };
}

function drawAxes(svg, { xLabel, yLabel, bands = [], wholeX }, frame) {
  const { em, left, right, top, bottom, x, y } = frame;
  bands.forEach(({ label, from, to }, index) => {
    const start = Math.max(left, x(from));
    const span = Math.min(right, x(to)) - start;
    if (span <= 0) return;
    const shade = index % 2 ? "band strong" : "band";
    add(svg, "rect", { class: shade, x: start, y: top, width: span, height: bottom - top });
    if (span > 0.6 * em * label.length) {
      add(svg, "text", { class: "middle", x: start + span / 2, y: top - 0.5 * em }, label);
    }
  });
  for (const [value, text] of frame.yTicks) {
    add(svg, "path", { class: "grid", d: `M${left} ${y(value)}H${right}` });
    add(svg, "text", { class: "end y-tick", x: left - 0.7 * em, y: y(value) + 0.35 * em }, text);
  }
  for (const [value, text] of ticks(frame.xRange, (right - left) / (4 * em), wholeX ? 1 : 0)) {
    if (x(value) > right - em * (0.58 * xLabel.length + 0.3 * text.length + 0.7)) continue;
    add(svg, "text", { class: "middle x-tick", x: x(value), y: bottom + 1.25 * em }, text);
  }
  add(svg, "text", { class: "end", x: right, y: bottom + 1.25 * em }, xLabel);
  add(svg, "text", { x: 0.5 * em, y: top - 0.5 * em }, yLabel);
}

function drawLevel(plot, { label, style, y: value, spread = 0 }, { em, left, right, top, bottom, y }) {
  const [upper, lower] = [y(value + spread), y(value - spread)];
  add(plot, "rect", { class: "spread", x: left, y: upper, width: right - left, height: lower - upper });
  add(plot, "path", { class: `level ${style}`, d: `M${left} ${y(value)}H${right}` });
  const labelY = y(value) + (spread ? 1.1 : -0.35) * em; // a prediction's goes underneath
  if (y(value) < top || y(value) > bottom) return;
  add(plot.parentNode, "text", { x: left + 0.4 * em, y: labelY }, label); // whole, at the very top too
}

function drawLine(plot, line, frame) {
  const { em, left, right, x, y } = frame;
  const points = inView(line.points, frame.xRange);
  add(plot, "path", { class: `line ${line.style}`, d: path(points, frame) });
  const canBeToldApart = !line.minor && points.length < (right - left) / (0.7 * em);
  for (const [px, py] of line.dots || canBeToldApart ? pointsOf([{ points }]) : []) {
    add(plot, "circle", { class: line.style, cx: x(px), cy: y(py), r: (line.dots ? 0.33 : 0.24) * em });
  }
}

function drawRise(plot, rise, { em, right, x, y }) {
  const [across, foot, tip, barb] = [x(rise.x), y(rise.from), y(rise.to), 0.35 * em];
  const head = `m${-barb} ${2 * barb}l${barb} ${-2 * barb}l${barb} ${2 * barb}`;
  add(plot, "path", { class: "rise", d: `M${across} ${foot}V${tip}${head}` });
  const fitsRight = right - across > 0.6 * em * rise.label.length;
  const place = { x: across + (fitsRight ? 0.5 : -0.5) * em, y: foot + 0.15 * (tip - foot) }; // under the handles
  add(plot, "text", { class: fitsRight ? "rise-label" : "rise-label end", ...place }, rise.label);
}

function drawEdge(svg, edge, { em, top, bottom, x }) {
  const group = add(svg, "g", { class: "edge", "data-edge": edge.name });
  add(group, "path", { d: `M${x(edge.x)} ${top}V${bottom}` });
  const size = { width: em, height: 2.4 * em, rx: 0.4 * em };
  add(group, "rect", { x: x(edge.x) - em / 2, y: (top + bottom) / 2 - 1.2 * em, ...size });
}

/** `zoom` is the range of x to show, or null for all. Gives the frame, or null if it drew nothing. */
export function draw(box, chart, zoom) {
  const { clientWidth: width, clientHeight: height } = box;
  box.replaceChildren();
  if (!pointsOf(chart.series).length || width < 100 || height < 70) return null;
  const frame = frameOf(box, chart, zoom);
  const svg = add(box, "svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
  drawAxes(svg, chart, frame);
  // An inner <svg> cuts off whatever leaves the axes.
  const { left, right, top, bottom } = frame;
  const inside = { x: left, y: top, width: right - left, height: bottom - top };
  const plot = add(svg, "svg", { ...inside, viewBox: Object.values(inside).join(" ") });
  for (const level of chart.levels ?? []) drawLevel(plot, level, frame);
  for (const line of chart.series) drawLine(plot, line, frame);
  for (const { style, points } of chart.drifts ?? []) {
    add(plot, "path", { class: `drift ${style}`, d: path(points, frame) });
  }
  if (chart.rise && frame.shows(chart.rise.x)) drawRise(plot, chart.rise, frame);
  for (const edge of chart.edges ?? []) if (frame.shows(edge.x)) drawEdge(svg, edge, frame);
  return { ...frame, cursorLayer: add(plot, "g", { class: "cursor" }) };
}

/** A line across the chart at `at`, and a dot for each of `marked`: [{ style, point }]. */
export function drawCursor({ cursorLayer, em, top, bottom, x, y }, at, marked) {
  cursorLayer.replaceChildren();
  if (marked.length) add(cursorLayer, "path", { d: `M${x(at)} ${top}V${bottom}` });
  for (const { style, point } of marked) {
    add(cursorLayer, "circle", { class: style, cx: x(point[0]), cy: y(point[1]), r: 0.4 * em });
  }
}
