// Adds the global `quadrat`, and shows the app if this is its own page.

globalThis.quadrat = Object.freeze({ run, version: build.version });
program().catch(() => {}); // Whoever waits for the program reports its failure.

documentReady().then(async () => {
  const element = document.getElementById("quadrat-page");
  if (!element) return;
  const query = new URLSearchParams(location.search);
  const origins = parent === window ? [] : namedOrigins(query.get("origins"));
  const settings = settingsFrom((name) => query.get(name), origins.join());
  // A link must not be able to make the app call another site.
  if (settings.preload && new URL(settings.preload, location.href).origin !== location.origin) settings.preload = null;
  const emit = (type, detail) => origins.forEach((origin) => parent.postMessage({ type, ...detail }, origin));
  const app = mount(element, document, { ...settings, emit: origins.length ? emit : undefined });
  answerHost(origins, app);
  if (await app) workOffline(await app);
});
