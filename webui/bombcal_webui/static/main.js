import { drawStoredCharts } from "./chart.js";
import { wireControls } from "./controls.js";
import { offerKeypad } from "./keypad.js";
import { goLive } from "./live.js";

wireControls();
drawStoredCharts();
goLive();
// Phones and tablets bring their own keyboard.
if ("ownScreen" in document.body.dataset && innerWidth >= 700) offerKeypad();
