// The periods' edges, dragged or typed, with what they would make of the result. Nothing is stored.

import { EDGES, runChart } from "./run.js";
import { nearest } from "./scales.js";

const PAUSE_MS = 150; // between previews, each of which works the run out again

export function editPeriods(chart, stored, form) {
  const outcome = document.getElementById("outcome");
  const movable = EDGES.filter((name) => !form.dataset.fixed.split(" ").includes(name));
  const query = () => new URLSearchParams(new FormData(form)).toString();
  let run = stored;
  let previewing = false;

  function show(changes) {
    run = { ...run, ...changes };
    const edges = movable.filter((name) => run[name] != null).map((name) => ({ name, x: run[name] / 60 }));
    chart.show({ ...runChart(run), edges });
  }

  /** One request at a time, until the answer is for what the form holds now. */
  async function preview() {
    outcome.ariaBusy = "true";
    if (previewing) return;
    previewing = true;
    try {
      for (let asked; asked !== query(); ) {
        await new Promise((resume) => setTimeout(resume, PAUSE_MS));
        asked = query();
        const response = await fetch(`${form.dataset.preview}?${asked}`, { headers: { Accept: "application/json" } });
        const { busy, error, html, marks } = await response.json();
        if (busy) asked = null;
        else if (error) outcome.textContent = `${error.message} ${error.advice}`;
        else {
          outcome.innerHTML = html; // rendered and escaped by the server
          show(asked === query() ? marks : { construction: marks.construction });
        }
      }
    } catch {
      outcome.textContent = "No contact with the instrument, so no preview.";
    }
    previewing = false;
    outcome.ariaBusy = null;
  }

  chart.onEdgeMoved = (name, minutes) => {
    const times_s = (names) => names.map((each) => run[each]).filter((time_s) => time_s != null);
    const index = EDGES.indexOf(name);
    const earliest_s = Math.max(...times_s(EDGES.slice(0, index)));
    const latest_s = Math.min(...times_s(EDGES.slice(index + 1)));
    const between = stored.rows.filter(([time_s]) => earliest_s <= time_s && time_s <= latest_s);
    if (!between.length) return;
    const [time_s] = nearest(between, minutes * 60);
    form.elements[name].value = (time_s / 60).toFixed(2);
    chart.cursor = null;
    show({ [name]: time_s });
    preview();
  };
  form.addEventListener("input", preview);
  form.addEventListener("reset", preview);
  show({});
}
