// A chart that can be zoomed and read off with a cursor.

import { draw, drawCursor } from "./draw.js";
import { listen } from "./gestures.js";
import { runChart } from "./run.js";
import { nearest, pointsOf, wholeRange } from "./scales.js";

const MOST_ZOOM = 200;

function element(parent, name, properties) {
  return parent.appendChild(Object.assign(document.createElement(name), properties));
}

/** The buttons stand beside a wide chart and under a narrow one. A small one has room for none. */
function placeOfTools({ clientWidth, clientHeight }) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  if (clientWidth >= 23 * rem) return clientHeight >= 9.5 * rem ? "beside" : "none";
  return clientHeight >= 12 * rem ? "under" : "none";
}

export class Chart {
  content = { series: [] }; // as draw.js describes it
  frame = null;
  zoom = null; // the range of x that is shown, or null for all of it
  cursor = null;
  onEdgeMoved = () => {};

  constructor(box) {
    box.setAttribute("role", "group");
    this.area = element(box, "div", { className: "area", tabIndex: 0 });
    this.readout = element(box, "p", { className: "readout" });
    const tools = element(box, "div", { className: "tools" });
    const button = (textContent, ariaLabel, onclick) =>
      element(tools, "button", { type: "button", textContent, ariaLabel, onclick });
    button("+", "Zoom in", () => this.#zoomOnCursor(2));
    this.waysOut = [
      button("−", "Zoom out", () => this.#zoomOnCursor(0.5)),
      button("All", "Show all", () => this.showAll()),
    ];
    listen(this, this.area);
    new ResizeObserver(() => {
      box.dataset.tools = placeOfTools(box);
      this.#draw();
    }).observe(box);
  }

  show(content) {
    const [before, after] = [this.content, content].map((one) => one.series.at(-1)?.points.at(-1)?.[0]);
    this.content = content;
    // A zoom that had the newest reading in view keeps it there.
    if (this.zoom && before <= this.zoom[1] + 1e-6 && after > this.zoom[1]) {
      this.zoom = [after - (this.zoom[1] - this.zoom[0]), after];
    }
    if (this.zoom) this.#setZoom(this.zoom[0], this.zoom[1] - this.zoom[0]);
    else this.#draw();
  }

  showAll() {
    this.zoom = this.cursor = null;
    this.#draw();
  }

  /** What lay at the pixel `from` comes to lie at `to`. */
  zoomBy(factor, from, to) {
    const { xRange, xAt, left, right } = this.frame;
    const span = this.#allowed((xRange[1] - xRange[0]) / factor);
    this.#setZoom(xAt(from) - (span * (to - left)) / (right - left), span);
  }

  /** The cursor goes to the nearest reading. Null takes it away. */
  pointAt(x) {
    this.cursor = x === null ? null : nearest(pointsOf(this.content.series), x)[0];
    this.#drawCursor();
  }

  stepCursor(steps) {
    const xs = [...new Set(pointsOf(this.content.series).map(([x]) => x))].sort((a, b) => a - b);
    const [low, high] = this.frame.xRange;
    this.pointAt(xs[xs.indexOf(this.cursor) + (this.cursor === null ? NaN : steps)] ?? this.cursor ?? low);
    if (!this.frame.shows(this.cursor)) this.#setZoom(this.cursor - (high - low) / 2, high - low);
  }

  #zoomOnCursor(factor) {
    if (!this.frame) return;
    const [low, high] = this.frame.xRange;
    const inView = [this.cursor, this.content.newest].find((x) => x != null && this.frame.shows(x));
    const span = this.#allowed((high - low) / factor);
    this.#setZoom((inView ?? (low + high) / 2) - span / 2, span);
  }

  #allowed(span) {
    const [low, high] = wholeRange(this.content);
    return Math.max(span, this.content.wholeX ? 2 : (high - low) / MOST_ZOOM);
  }

  #setZoom(start, span) {
    const [low, high] = wholeRange(this.content);
    const from = Math.max(low, Math.min(start, high - span));
    this.zoom = span < 0.999 * (high - low) ? [from, from + span] : null;
    this.#draw();
  }

  #draw() {
    this.frame = draw(this.area, this.content, this.zoom);
    this.#drawCursor();
  }

  #drawCursor() {
    const { frame, cursor, content, readout } = this;
    for (const button of this.waysOut) button.disabled = !this.zoom;
    this.waysOut[1].disabled &&= cursor === null;
    readout.replaceChildren();
    if (!frame) return;
    const marked = (cursor !== null && frame.shows(cursor) ? content.series : [])
      .filter(({ points }) => points[0]?.[0] <= cursor && cursor <= points.at(-1)[0])
      .map((line) => ({ ...line, point: nearest(line.points, cursor) }))
      .filter(({ point }) => point[1] !== null);
    drawCursor(frame, cursor, marked);
    if (!marked.length) return;
    const { wholeX, xLabel, yLabel, decimals = 4 } = content;
    element(readout, "b", { textContent: wholeX ? `${xLabel} ${cursor}` : `${cursor.toFixed(2)} ${xLabel}` });
    for (const { label = "", style, point } of marked.sort((a, b) => b.point[1] - a.point[1])) {
      element(readout, "span", { className: style, textContent: `${label} ${point[1].toFixed(decimals)} ${yLabel}` });
    }
    this.#placeReadout();
  }

  /** In the corner that is away from the cursor, and away from the curve on that side. */
  #placeReadout() {
    const { left, right, top, bottom, x, y, xAt } = this.frame;
    const goesLeft = x(this.cursor) > (left + right) / 2;
    const beside = xAt(left + (goesLeft ? 0.15 : 0.85) * (right - left));
    const [, value] = nearest(pointsOf(this.content.series.filter((line) => !line.minor)), beside);
    const goesUp = y(value) > (top + bottom) / 2;
    Object.assign(this.readout.style, {
      left: `${goesLeft ? left : right}px`,
      top: `${goesUp ? top : bottom}px`,
      translate: `${goesLeft ? 0 : -100}% ${goesUp ? 0 : -100}%`,
    });
  }
}

/** A chart whose data came with the page. */
export async function showStored(box) {
  const [chart, data] = [new Chart(box), JSON.parse(box.dataset.chart)];
  chart.show(data.rows ? runChart(data) : data);
  const form = document.querySelector("form[data-preview]");
  if (form) (await import("./periods.js")).editPeriods(chart, data, form);
}
