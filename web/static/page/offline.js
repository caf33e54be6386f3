// Keeps the page for offline use, and offers a new version when one has been fetched.

async function workOffline(app) {
  try {
    if (!script.src || !navigator.serviceWorker) return;
    // Handing over the program spares the service worker a second download.
    const { file } = await (await program()).rest;
    const cache = file && await caches.open(`quadrat ${address("./")} ${build.id}`);
    if (file && !await cache.match(address(build.program))) await cache.put(address(build.program), new Response(file));
    const registration = await navigator.serviceWorker.register(address("sw.js"));
    const offer = () => {
      const waiting = registration.waiting;
      if (!waiting || !navigator.serviceWorker.controller) return;
      app.offerUpgrade(() => {
        if (waiting.state !== "installed") return location.reload(); // Another tab has accepted it already.
        waiting.onstatechange = () => waiting.state === "activated" && location.reload();
        waiting.postMessage("take over");
      });
    };
    const watch = () => registration.installing?.addEventListener("statechange", offer);
    registration.addEventListener("updatefound", watch);
    watch();
    offer();
    document.addEventListener("visibilitychange", () => document.hidden || registration.update().catch(() => {}));
  } catch (error) {
    console.warn("Quadrat works, but cannot be kept for offline use here:", error);
  }
}
