// Tells someone who is not looking: the state in the tab's title, and a sound if they asked for it.

// By the class of the top bar's state. Each note is [hertz, seconds].
const STOPPED = [[440, 0.3], [311, 0.3], [440, 0.3], [311, 0.6]];
const TUNES = {
  ready: [[880, 0.2], [880, 0.2]],
  result: [[523, 0.2], [659, 0.2], [784, 0.5]],
  aborted: STOPPED,
  faulted: STOPPED,
  down: STOPPED,
};
const REMEMBERED = "bombcal-sound";

const button = document.getElementById("sound");
const state = () => document.querySelector(".bar .state");
const occasion = () => Object.keys(TUNES).find((name) => state().classList.contains(name));
let audio = null;
let announced = occasion();

/** A browser keeps a page silent until it is touched, and the button must not promise more. */
export const soundIsOn = () => audio?.state === "running";

function play(tune) {
  let at_s = audio.currentTime;
  for (const [frequency, length_s] of tune) {
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
    volume.gain.setValueAtTime(0.4, at_s).exponentialRampToValueAtTime(0.01, at_s + length_s);
    tone.connect(volume).connect(audio.destination);
    tone.start(at_s);
    tone.stop((at_s += length_s));
  }
}

function showSwitch() {
  button.ariaPressed = soundIsOn();
  button.querySelector("span").textContent = soundIsOn() ? "Sound on" : "Sound off";
}

function startSound() {
  audio ??= new AudioContext();
  audio.onstatechange = showSwitch;
  return audio.resume();
}

function switchSound() {
  if (soundIsOn()) {
    audio.close();
    audio = null;
    sessionStorage.removeItem(REMEMBERED);
    showSwitch();
  } else {
    startSound().then(() => play([[659, 0.15]])); // to set the volume by
    sessionStorage.setItem(REMEMBERED, "on");
  }
}

export function offerSound() {
  if (!button) return;
  button.addEventListener("click", switchSound);
  document.addEventListener("click", () => audio?.resume());
  if (navigator.cookieEnabled && sessionStorage.getItem(REMEMBERED)) startSound();
}

export function announce(inContact) {
  const words = inContact ? state().textContent : "No contact";
  document.title = document.title.replace(/^[^·]*/, `${words} `);
  if (occasion() && occasion() !== announced && soundIsOn()) play(TUNES[occasion()]);
  announced = occasion();
}
