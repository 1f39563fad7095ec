// On the kiosk every download is saved to a USB stick, and every file field chooses from one.

const base = document.querySelector('meta[name="stick"]').content;
const DOWNLOAD = /\.\w+$|\/download$/;
const LOOK_AGAIN_MS = 1500;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function button(label, onclick, className = "") {
  return make("button", { type: "button", onclick, className }, label);
}

function entry(name, about, onclick) {
  const words = make("span", {}, make("b", {}, name), make("small", {}, about));
  return button(words, onclick, "entry");
}

/** Resolves to the answer, or throws the refusal's words. */
async function ask(path, options = {}) {
  const answer = await fetch(base + path, { headers: { Accept: "application/json" }, ...options })
    .then((response) => response.json())
    .catch(() => ({ error: { message: "No contact with the instrument.", advice: "Try again." } }));
  if (answer.error) throw new Error(`${answer.error.message} ${answer.error.advice}`);
  return answer;
}

class Panel {
  constructor(title) {
    document.querySelector(".stick")?.remove();
    this.title = title;
    this.status = make("p", { role: "status" });
    this.element = make("section", { className: "card stick", role: "dialog", ariaLabel: title });
    document.querySelector("main").after(this.element);
    document.querySelector("main").inert = true;
    this.show({ words: "Looking for a USB stick…" });
  }

  /** With `leave` null there is no way out but to wait. */
  show({ heading = this.title, words = "", tone = "", entries = [], actions = [], leave = "Cancel" }) {
    const buttons = leave ? [button(leave, () => this.close()), ...actions] : actions;
    Object.assign(this.status, { textContent: words, className: tone });
    this.element.replaceChildren(
      make("div", { className: "row heading" }, make("h2", { className: "one-line" }, heading), ...buttons),
      this.status,
      make("ul", { className: "list" }, ...entries.map((each) => make("li", {}, each))),
    );
  }

  close() {
    this.element.remove();
    document.querySelector("main").inert = false;
  }

  /** A failure is shown, with a button that starts over. */
  async attempt(work, again) {
    try {
      await work();
    } catch (error) {
      const actions = [button("Try again", again, "primary")];
      this.show({ words: error.message, tone: "notice error", actions, leave: "Close" });
    }
  }

  /** Waits for a stick, and asks which if there are several. */
  withStick(use) {
    const again = () => this.withStick(use);
    return this.attempt(async () => {
      const { sticks } = await ask("");
      if (!this.element.isConnected) return;
      const usable = sticks.filter((stick) => !stick.problem);
      if (usable.length === 1) return use(usable[0], again);
      if (usable.length) {
        const entries = usable.map((each) => entry(each.label, each.name, () => use(each, again)));
        return this.show({ words: "Which stick?", entries });
      }
      const problems = sticks.map((stick) => `${stick.label}: ${stick.problem}`).join(" ");
      const words = problems || "Plug a USB stick into the instrument.";
      if (words !== this.status.textContent) this.show({ words, tone: "notice" });
      setTimeout(() => this.element.isConnected && again(), LOOK_AGAIN_MS);
    }, again);
  }
}

function save(link) {
  const panel = new Panel("Save to a USB stick");
  panel.withStick((stick, again) =>
    panel.attempt(async () => {
      panel.show({ words: `Saving to ${stick.label}. Leave it in…`, tone: "caution", leave: null });
      const body = new URLSearchParams({ stick: stick.name, path: link.pathname + link.search });
      const { message } = await ask("/save", { method: "POST", body });
      panel.show({ words: message, tone: "good", leave: "Done" });
    }, again),
  );
}

function about(file) {
  if (file.is_folder) return "Folder";
  return `${Math.ceil(file.size_bytes / 1024).toLocaleString("en")} kB, ${file.modified}`;
}

function pick({ multiple }, take) {
  const panel = new Panel("Choose from a USB stick");
  const finish = (files) => {
    take(files);
    panel.close();
  };

  async function open(stick, folders, again) {
    const go = (path) => panel.attempt(() => open(stick, path, again), again);
    panel.show({ words: `Reading ${stick.label}. Leave it in…` });
    const query = new URLSearchParams({ stick: stick.name, folder: folders.join("/") });
    const { files, not_listed } = await ask(`/files?${query}`);

    const rows = new Map(files.map((file) => [file, entry(file.name, about(file), () => tap(file))]));
    const plain = files.filter((file) => !file.is_folder);
    const ticked = () => plain.filter((file) => rows.get(file).ariaPressed === "true");
    const use = button("Use", () => finish(ticked()), "primary");
    function tick(some, on) {
      for (const file of some) rows.get(file).ariaPressed = on;
      use.disabled = !ticked().length;
      use.textContent = `Use ${ticked().length || ""}`;
      use.classList.toggle("primary", !use.disabled);
    }
    function tap(file) {
      if (file.is_folder) go([...folders, file.name]);
      else if (multiple) tick([file], !ticked().includes(file));
      else finish([file]);
    }

    const actions = folders.length ? [button("Up", () => go(folders.slice(0, -1)))] : [];
    if (multiple && plain.length) {
      actions.push(button("All", () => tick(plain, ticked().length < plain.length)), use);
      tick(plain, false);
    }
    const more = not_listed ? `${not_listed} more are not listed. Move yours into a folder.` : "";
    const words = files.length ? more : "There are no files here.";
    panel.show({ heading: folders.at(-1) ?? stick.label, words, entries: [...rows.values()], actions });
  }

  panel.withStick((stick, again) => panel.attempt(() => open(stick, [], again), again));
}

/** The form sends the files' places on the stick, and the server fetches them. */
function replaceField(input) {
  const chosen = make("span", { hidden: true });
  const take = (files) => {
    const fields = files.map(({ ref }) => make("input", { type: "hidden", name: "from_stick", value: ref }));
    chosen.replaceChildren(...fields);
    choose.textContent = files.length > 1 ? `${files.length} files on the stick` : files[0].name;
  };
  const choose = button("Choose from a USB stick", () => pick(input, take), "from-stick one-line");
  choose.id = input.id;
  input.replaceWith(choose, chosen);
}

document.querySelectorAll('input[type="file"]').forEach(replaceField);
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link?.origin !== location.origin || !DOWNLOAD.test(link.pathname)) return;
  event.preventDefault();
  save(link);
});
