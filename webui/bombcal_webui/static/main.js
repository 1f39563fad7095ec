import { offerSound } from "./announce.js";
import { wireControls } from "./controls.js";
import { offerKeypad } from "./keypad.js";
import { goLive } from "./live.js";

wireControls();
offerSound();
for (const box of document.querySelectorAll("[data-chart]")) {
  import("./chart/chart.js").then(({ showStored }) => showStored(box));
}
const verdictsUrl = document.querySelector("[data-verdicts]")?.dataset.verdicts;
if (verdictsUrl) import("./verdicts.js").then(({ fetchVerdicts }) => fetchVerdicts(verdictsUrl));
goLive();
// Phones, tablets and laptops bring their own keyboard.
if ("keypad" in document.body.dataset && innerWidth >= 700) offerKeypad();
