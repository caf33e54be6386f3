// Serves one whole version of the app from the cache. The build puts `build` in front.

const family = `quadrat ${registration.scope} `;
const cacheName = family + build.id;
const files = ["./", ...build.files].map((name) => new URL(name, location).href);

addEventListener("install", (event) => event.waitUntil((async () => {
  const cache = await caches.open(cacheName);
  for (const file of files) {
    if (await cache.match(file)) continue;
    const response = await fetch(file === files[0] ? new URL("index.html", file) : file, { cache: "no-cache" });
    if (!response.ok) throw new Error(`${file} answered ${response.status}`);
    // A response that was redirected, as index.html often is, may not answer a navigation.
    await cache.put(file, new Response(await response.blob(), { headers: response.headers }));
  }
})()));

addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const name of await caches.keys()) {
    if (name.startsWith(family) && name !== cacheName) await caches.delete(name);
  }
  await clients.claim();
})()));

// A new version waits until the user accepts it.
addEventListener("message", () => skipWaiting());

addEventListener("fetch", (event) => {
  // The page's query holds its settings, while the program's names its version.
  const { url, mode } = event.request;
  const file = mode === "navigate" ? url.split(/[?#]/)[0].replace(/\/index\.html$/, "/") : url;
  if (event.request.method === "GET" && files.includes(file)) {
    event.respondWith(caches.match(file, { cacheName }).then((kept) => kept ?? fetch(event.request)));
  }
});
