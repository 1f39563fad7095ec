// A refusal marks its field until that is changed, and its words go when its cause has gone.

const toast = document.getElementById("toast");
let cause = null;

/** The words stay until the next touch, or until `until` is no longer among the causes. */
export function say(words, until = null) {
  toast.className = "refusal";
  toast.textContent = words;
  cause = until;
}

/** Told by every answer of the live feed, which also shows that there is contact again. */
export function keepIfAmong(causes) {
  if (cause && !causes.includes(cause)) say("");
}

function unmark() {
  for (const field of document.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
}

function shownField(name) {
  const fields = document.querySelectorAll(`main [name="${CSS.escape(name)}"]:not([type=hidden])`);
  const field = [...fields].findLast((each) => each.checkVisibility()) ?? fields[0];
  if (!field) return null;
  // A question may be covering the form, and the field may be on another tab.
  if (!field.closest(".consent")) document.querySelector(".consent")?.remove();
  const panel = field.closest("[id^=tab-][hidden]");
  document.querySelector(`[data-tab="${panel?.id}"]`)?.click();
  field.closest("details")?.toggleAttribute("open", true);
  return field;
}

export function refuse({ message, advice, field: name, cause: until }) {
  unmark();
  const field = name && shownField(name);
  say(`${message} ${advice}`.trim(), until);
  if (!field) return;
  field.ariaInvalid = "true";
  field.scrollIntoView({ block: "nearest" });
  // The words must not lie over the field that they speak of.
  const [words, box] = [toast, field.closest(".field") ?? field].map((e) => e.getBoundingClientRect());
  toast.classList.toggle("low", words.bottom > box.top && words.top < box.bottom);
}

document.addEventListener("input", ({ target }) => {
  if (!target.closest(".field")?.querySelector("[aria-invalid]")) return;
  unmark();
  say("");
});
