// The curve of the run that is going on.

import { Chart } from "./chart.js";
import { runChart } from "./run.js";

export class LiveCurve {
  rows = [];
  #marks = {};
  #worked = {}; // the periods and construction of its result
  #resultSeen = "";

  constructor(box) {
    this.chart = new Chart(box);
    this.resultUrl = box.dataset.result;
  }

  /** `result` is what the page shows of the result, if there is one. */
  add({ rows, ...marks }, result) {
    const changed = rows.length || JSON.stringify(marks) !== JSON.stringify(this.#marks);
    for (const row of rows) this.rows.push(row);
    this.#marks = marks;
    if (changed) this.#show();
    if (result !== this.#resultSeen) this.#fetchConstruction((this.#resultSeen = result));
  }

  /** Only when the result changes, so that no poll has to carry it. */
  async #fetchConstruction(result) {
    const answer = result && (await fetch(this.resultUrl).then((r) => r.json()).catch(() => null));
    if (result !== this.#resultSeen) return;
    this.#worked = answer?.construction ? answer : {};
    this.#show();
  }

  #show() {
    const newest = this.#resultSeen || !this.rows.length ? null : this.rows.at(-1)[0] / 60;
    this.chart.show({ ...runChart({ rows: this.rows, ...this.#marks, ...this.#worked }), newest });
  }
}
