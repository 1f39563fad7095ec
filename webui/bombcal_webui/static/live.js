// Keeps the page current: asks the instrument for its state and swaps the regions that changed.

import { announce, soundIsOn } from "./announce.js";
import { keepIfAmong } from "./refusals.js";

const page = document.body.dataset;
const lost = document.getElementById("lost");
const TIMEOUT_MS = 4000;

const regions = new Map();
let curve;
let timer;
let asked = 0;
let heardAt = new Date();
let leavingAt = 0;
let busy = false;

function findRegions(parent) {
  for (const box of parent.querySelectorAll("[data-region]")) {
    regions.set(box.dataset.region, { box, html: box.innerHTML.trim() });
  }
}

/** Resolves to the page's curve, or to null. Other pages never load the chart's code. */
async function findCurve() {
  const box = document.getElementById("live-curve");
  return box && new (await import("./chart/live.js")).LiveCurve(box);
}

function intervalMs() {
  if (document.hidden) return soundIsOn() ? 3000 : 10_000;
  return "operator" in page ? (busy ? 500 : 1000) : 2000;
}

function showContact(inContact) {
  if (inContact) heardAt = new Date();
  else lost.querySelector("time").textContent = heardAt.toLocaleTimeString();
  lost.hidden = inContact;
  document.body.classList.toggle("stale", !inContact);
  announce(inContact);
}

function ask(url, accept) {
  return fetch(url, { headers: { Accept: accept }, signal: AbortSignal.timeout?.(TIMEOUT_MS) });
}

/** A run has begun or been put away. To load the page anew would silence a watcher's sound. */
async function turnPage() {
  // Reloading would cancel the link that has just been touched.
  if (new Date() - leavingAt < TIMEOUT_MS) return;
  if (!soundIsOn() || !["home", "run"].includes(page.watch)) return location.reload();
  const mine = asked;
  const response = await ask(location.href, "text/html");
  if (!response.ok || response.redirected) return location.reload();
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  if (mine !== asked) return;
  document.title = fresh.title;
  Object.assign(page, fresh.body.dataset);
  document.querySelector("main").replaceWith(fresh.querySelector("main"));
  findRegions(document.querySelector("main"));
  curve = findCurve();
}

function swapRegions(update) {
  keepIfAmong(update.causes ?? []);
  for (const [name, html] of Object.entries(update.regions)) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html; // rendered and escaped by the server
    const region = regions.get(name);
    // An unchanged region is left alone: it may hold ticks, or have a finger on it.
    if (!region || region.html === fresh.innerHTML.trim()) continue;
    // A port's button shows its reading, and to swap it under the finger would lose the touch.
    if (region.box.querySelector(".port button:active")) continue;
    region.html = fresh.innerHTML.trim();
    region.box.replaceChildren(fresh.content);
  }
}

/** Ask now. Asking for all readings after the last one held is what fills a gap. */
export async function refresh() {
  clearTimeout(timer);
  const mine = ++asked;
  const inSight = !document.hidden; // out of sight, only the top bar is kept current, for the title
  try {
    const shown = await curve;
    const query = new URLSearchParams(inSight ? { watch: page.watch ?? "", record: page.record ?? "" } : {});
    if (shown?.rows.length) query.set("after_s", shown.rows.at(-1)[0]);
    const response = await ask(`${page.live}?${query}`, "application/json");
    if (response.status === 401 && page.watch) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const update = await response.json();
    if (mine !== asked) return;
    if (update.leave_for) location.assign(update.leave_for);
    else if (inSight && page.view && update.view !== page.view) await turnPage();
    else {
      swapRegions(update);
      const result = document.querySelector(".state.result") ? regions.get("step")?.html : "";
      if (update.curve) shown?.add(update.curve, result);
    }
    busy = update.busy;
    showContact(true);
  } catch {
    if (mine === asked) showContact(false);
  }
  if (mine === asked) timer = setTimeout(refresh, intervalMs());
}

export function goLive() {
  if (!page.live) return;
  findRegions(document);
  curve = findCurve();
  addEventListener("beforeunload", () => (leavingAt = new Date()));
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    if (new Date() - heardAt > TIMEOUT_MS) showContact(false); // the phone slept
    refresh();
  });
  if (page.watch) refresh();
  else timer = setTimeout(refresh, 1000);
}
