// The question before a final result changes. It covers the page, which keeps what was typed.

export function ask(form, question) {
  form.ariaBusy = null;
  const main = document.querySelector("main");
  main.querySelector(".consent")?.remove();
  main.insertAdjacentHTML("beforeend", question);
  main.querySelector(".consent section").focus({ focusVisible: false });
}

export function decline(button) {
  if (document.querySelector("main > :not(.consent, [data-region])")) button.form.remove();
  else history.back();
}
