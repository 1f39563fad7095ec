// The number pad and keyboard, drawn in the page because a kiosk has none of its own.

const ERASE = "⌫";
const LAYOUTS = {
  number: [["7", "8", "9", ERASE], ["4", "5", "6", "-"], ["1", "2", "3", "Next"], ["0", ".", ",", "Done"]],
  lower: [[..."qwertyuiop", ERASE], [..."asdfghjkl-", "Next"], ["Shift", ..."zxcvbnm,./"]],
  upper: [[..."QWERTYUIOP", ERASE], [..."ASDFGHJKL_", "Next"], ["shift", ..."ZXCVBNM;:?"]],
  digits: [[..."1234567890", ERASE], [..."+-=*%#()/:", "Next"], ["More", ..."@&!'\"<>,._"]],
  signs: [[..."$^~`|\\[]{}", ERASE], [..."äöüßéèñçåø", "Next"], ["123", ..."°µ±×€£áíóú"]],
};
const LAYOUT_KEYS = { Shift: "upper", shift: "lower", abc: "lower", 123: "digits", More: "signs" };
const FIELDS = "input:is([type=text], [type=search], [type=password])";

const pad = document.createElement("section");
const label = document.createElement("span");
const echo = document.createElement("output");
let field = null;
let revealed = false;

function rowsOf(layout) {
  if (layout === "number") return LAYOUTS.number;
  const other = layout === "lower" || layout === "upper" ? "123" : "abc";
  const extra = field.type === "password" ? ["Show"] : []; // a Wi-Fi password is long to type blind
  return [...LAYOUTS[layout], [other, "Space", ...extra, "Done"]];
}

function show(layout) {
  const heading = document.createElement("p");
  heading.append(label, echo);
  pad.className = layout === "number" ? "keypad number" : "keypad letters";
  pad.replaceChildren(heading);
  for (const names of rowsOf(layout)) {
    const row = pad.appendChild(document.createElement("div"));
    for (const name of names) {
      const key = row.appendChild(document.createElement("button"));
      key.textContent = key.dataset.key = name;
      if (name === ERASE) key.ariaLabel = "Erase";
    }
  }
}

function showValue() {
  echo.textContent = field.type === "password" && !revealed ? "•".repeat(field.value.length) : field.value;
}

function open(input) {
  field = input;
  revealed = false;
  field.focus();
  field.select(); // the first key replaces a pre-filled value
  // The number pad stands on the other side from its field.
  pad.dataset.side = field.getBoundingClientRect().left > innerWidth / 2 ? "left" : "right";
  label.textContent = field.labels[0]?.textContent ?? "";
  show("number" in field.dataset ? "number" : "lower");
  showValue();
  pad.hidden = false;
}

function close() {
  pad.hidden = true;
  field = null;
}

function openNext() {
  const fields = [...field.form.querySelectorAll(FIELDS)].filter((f) => f.checkVisibility());
  const next = fields[fields.indexOf(field) + 1];
  if (next) open(next);
  else close();
}

function type(name) {
  const { selectionStart: start, selectionEnd: end, value } = field;
  const lastLength = [...value.slice(0, start)].at(-1)?.length ?? 0;
  const from = name === ERASE && start === end ? start - lastLength : start;
  field.setRangeText({ [ERASE]: "", Space: " " }[name] ?? name, from, end, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
  showValue();
}

function reveal() {
  revealed = !revealed;
  showValue();
}

function press(name) {
  if (name === "Done") close();
  else if (name === "Show") reveal();
  else if (name === "Next") openNext();
  else if (name in LAYOUT_KEYS) show(LAYOUT_KEYS[name]);
  else type(name);
}

export function offerKeypad() {
  pad.hidden = true;
  pad.ariaLabel = "Keypad";
  document.body.append(pad);
  for (const input of document.querySelectorAll(FIELDS)) input.inputMode = "none";
  pad.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps focus
  document.addEventListener("keydown", close); // there is a real keyboard after all
  document.addEventListener("click", ({ target }) => {
    if (target.dataset.key) press(target.dataset.key);
    else if (target.matches(FIELDS)) open(target);
    else if (!pad.contains(target)) close();
  });
}
