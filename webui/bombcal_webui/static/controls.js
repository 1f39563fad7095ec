// Buttons and forms act without leaving the page, so a refusal never costs what was typed.

import { ask, decline } from "./consent.js";
import { refresh } from "./live.js";
import { refuse, say } from "./refusals.js";
import { chooseTheme } from "./theme.js";

const toast = document.getElementById("toast");
const typed = new WeakSet();

/** Resolves to the answer, or to null once the refusal has been shown. */
async function post(url, body = "{}", method = "POST") {
  const headers = { Accept: "application/json" };
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  try {
    const answer = await (await fetch(url, { method, headers, body })).json();
    if (!answer.error) return answer;
    refuse(answer.error);
  } catch {
    say(toast.dataset.noContact, "no-contact");
  } finally {
    refresh();
  }
  return null;
}

async function submit(event) {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (form.ariaBusy) return; // a second tap must not save twice
  form.ariaBusy = "true";
  const url = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const fields = new FormData(form, event.submitter);
  for (const [name, value] of fillsOf(event.submitter)) fields.set(name, value);
  const answer = await post(url, fields);
  if (answer?.ask) ask(form, answer.ask);
  else if (answer) location.assign(answer.go_to);
  else form.ariaBusy = null;
}

async function tick(item) {
  item.ariaPressed = item.ariaPressed !== "true";
  const list = item.closest("[data-checklist]");
  const items = [...list.querySelectorAll("button")];
  if (!items.every((each) => each.ariaPressed === "true")) return;
  const answers = Object.fromEntries(items.map((each) => [each.name, true]));
  if (!(await post(list.dataset.checklist, JSON.stringify(answers)))) item.ariaPressed = false;
}

async function weigh(button) {
  const answer = await post(button.dataset.weigh);
  if (!answer) return;
  const input = button.parentElement.querySelector("input");
  input.value = answer.mass_g;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function showTab(tab) {
  for (const other of tab.parentElement.children) {
    other.ariaPressed = other === tab;
    document.getElementById(other.dataset.tab).hidden = other !== tab;
  }
}

const ACTIONS = {
  "[data-post]": (button) => post(button.dataset.post, button.dataset.body),
  "[data-patch]": (button) => post(button.dataset.patch, button.dataset.body, "PATCH"),
  "[data-checklist] button": tick,
  "[data-weigh]": weigh,
  "[data-tab]": showTab,
  "[data-reveal]": (button) => document.getElementById(button.dataset.reveal).toggleAttribute("hidden"),
  "[data-decline]": decline,
  "[data-theme]": chooseTheme,
  "[data-back]": () => history.back(),
};

function act(event) {
  say("");
  for (const [selector, action] of Object.entries(ACTIONS)) {
    const control = event.target.closest(selector);
    if (!control) continue;
    event.preventDefault();
    action(control);
  }
}

/** An option or a button may carry values for other fields, as a substance does its usual mass. */
function fillsOf(control) {
  return Object.entries(JSON.parse(control?.dataset.fills ?? "{}"));
}

function choose({ target }) {
  for (const [name, value] of fillsOf(target.selectedOptions?.[0])) {
    const field = target.form.elements[name];
    // What was typed is not wiped out, and a name that was typed is not replaced.
    if (!field || (typed.has(field) && field.value && (!value || name === "name"))) continue;
    field.value = value;
    typed.delete(field);
  }
  if (target.matches("[data-submit-on-change] select")) target.form.requestSubmit();
  if (target.matches("select")) advise(target.form);
}

function note({ target }) {
  if (!target.matches("input")) return;
  typed.add(target);
  if ("number" in target.dataset && target.name !== "mass_g") advise(target.form);
}

/** The mass to weigh out follows the expected value, the bomb, the standard and the aids. */
async function advise(form) {
  const label = form?.querySelector("[data-advice]");
  if (!label) return;
  const query = (label.dataset.asked = new URLSearchParams(new FormData(form)).toString());
  label.textContent = ""; // advice for another charge must not stay up
  const answer = await fetch(`${label.dataset.advice}?${query}`).then((r) => r.json()).catch(() => ({}));
  if (label.dataset.asked === query) label.textContent = answer.advice ?? "";
}

export function wireControls() {
  document.addEventListener("click", act);
  document.addEventListener("submit", submit);
  document.addEventListener("change", choose);
  document.addEventListener("input", note);
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  for (const tab of document.querySelectorAll("[data-tab]")) {
    if (location.hash === `#show-${tab.dataset.tab}`) showTab(tab);
  }
  const readingMs = 2000 + 60 * toast.textContent.length;
  setTimeout(() => toast.matches(".refusal") || say(""), readingMs);
}
