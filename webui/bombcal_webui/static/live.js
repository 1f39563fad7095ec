// Keeps the page current: asks the instrument for its state and swaps the regions that changed.

import { draw, runChart } from "./chart.js";

const { live: url, view: pageView, watch } = document.body.dataset;
const isOperator = "operator" in document.body.dataset;
const curve = document.getElementById("live-curve");
const lost = document.getElementById("lost");
const TIMEOUT_MS = 4000;

const shown = new Map();
const rows = [];
let marks = {};
let timer;
let asked = 0;
let heardAt = new Date();
let intervalMs = 1000;

function showContact(inContact) {
  if (inContact) heardAt = new Date();
  else lost.querySelector("time").textContent = heardAt.toLocaleTimeString();
  lost.hidden = inContact;
  document.body.classList.toggle("stale", !inContact);
}

function apply(update) {
  if (update.leave_for) return location.assign(update.leave_for);
  if (pageView && update.view !== pageView) return location.reload();
  for (const [name, html] of Object.entries(update.regions)) {
    const region = document.querySelector(`[data-region="${name}"]`);
    const fresh = document.createElement("template");
    if (!region || shown.get(name) === html) continue;
    fresh.innerHTML = html; // rendered and escaped by the server
    // An unchanged region is left alone: a finger may be on it.
    if (fresh.innerHTML.trim() !== region.innerHTML.trim()) region.replaceChildren(fresh.content);
    shown.set(name, html);
  }
  if (curve && update.curve) {
    const { rows: newRows, ...newMarks } = update.curve;
    const changed = newRows.length || JSON.stringify(newMarks) !== JSON.stringify(marks);
    for (const row of newRows) rows.push(row);
    marks = newMarks;
    if (changed) redraw();
  }
  intervalMs = isOperator ? (update.busy ? 500 : 1000) : 2000;
}

function redraw() {
  draw(curve, runChart({ rows, ...marks }));
}

/** Ask now. Asking for all readings after the last one held is what fills a gap. */
export async function refresh() {
  clearTimeout(timer);
  const mine = ++asked;
  const query = new URLSearchParams({ watch: watch ?? "" });
  if (rows.length) query.set("after_s", rows.at(-1)[0]);
  try {
    const response = await fetch(`${url}?${query}`, {
      headers: { Accept: "application/json" },
      signal: AbortSignal.timeout?.(TIMEOUT_MS),
    });
    if (response.status === 401 && watch) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const update = await response.json();
    if (mine !== asked) return;
    apply(update);
    showContact(true);
  } catch {
    if (mine !== asked) return;
    showContact(false);
  }
  if (!document.hidden) timer = setTimeout(refresh, intervalMs);
}

export function goLive() {
  if (!url) return;
  if (curve) new ResizeObserver(redraw).observe(curve);
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    if (new Date() - heardAt > TIMEOUT_MS) showContact(false); // the phone slept
    refresh();
  });
  if (watch) refresh();
  else timer = setTimeout(refresh, intervalMs);
}
