// The app, and the element <quadrat-app>.

/** Shows a loading bar in `element`, and then the app. `styled` is the document or shadow root. */
async function mount(element, styled, settings) {
  const bar = document.createElement("progress"), label = document.createElement("label");
  label.className = "loading";
  label.append("Loading Quadrat…", bar);
  element.replaceChildren(label);
  progressListeners.add((fraction) => { bar.value = fraction; });
  addStyles(styled, styles); // The page has nothing else to do while the program is read.
  let go;
  try {
    go = await program();
  } catch (error) {
    label.role = "alert";
    label.textContent = error.message.startsWith("Quadrat") ? error.message : `Quadrat could not be loaded. ${error.message}`;
    return null;
  }
  element.classList.add("quadrat");
  if (settings.accent && CSS.supports("color", settings.accent)) element.style.setProperty("--quadrat-accent", settings.accent);
  const emit = settings.emit;
  const app = go.mount(element, {
    ...settings,
    started: () => emit?.("quadrat-ready", {}),
    announce: emit && ((type, command, bytes) => emit(type, { command, ...decodeResult(bytes) })),
  });
  addEventListener("beforeunload", (event) => { if (app.unsaved()) event.preventDefault(); });
  return app;
}

/** A sheet made by script needs no exception in a content security policy. */
function addStyles(root, css) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

/** Reads the settings that an element's attributes and an iframe's address have in common. */
function settingsFrom(get, place) {
  const settings = Object.fromEntries(["steps", "accent", "example", "crs"].map((name) => [name, get(name)]));
  return { ...settings, preload: get("project") || get("frame"), key: `${location.pathname} ${place} ${settings.example ?? ""}` };
}

class QuadratApp extends (globalThis.HTMLElement ?? Object) {
  #app;

  connectedCallback() {
    if (this.#app) return;
    const shadow = this.attachShadow({ mode: "open" });
    // What the host page lets its elements inherit stops at the outer box.
    addStyles(shadow, `:host { display: block; height: 720px; }
      .reset { all: initial; display: block; height: 100%; direction: ltr; font: 14px system-ui, sans-serif; }
      .loading { display: grid; justify-items: center; gap: 8px; padding: 80px 20px; }`);
    const reset = Object.assign(document.createElement("div"), { className: "reset", lang: "en" });
    const element = shadow.appendChild(reset).appendChild(document.createElement("div"));
    const place = this.id || [...document.querySelectorAll("quadrat-app")].indexOf(this);
    this.#app = documentReady().then(() => mount(element, shadow, {
      ...settingsFrom((name) => this.getAttribute(name), place),
      embedded: true,
      emit: (type, detail) => this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true })),
    }));
  }

  /** Loads a File as the frame, or opens a project file. */
  async load(file) {
    (await this.#app)?.load(file);
  }
}

// Node has no elements.
if (globalThis.customElements && !customElements.get("quadrat-app")) customElements.define("quadrat-app", QuadratApp);
