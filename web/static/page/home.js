// quadrat.js finds its files beside itself, and the single file inside itself.

const script = document.currentScript;
const address = (name) => new URL(name, script.src || location.href).href;
const inside = (id) => documentReady().then(() => fromBase64(document.getElementById(id).textContent));

const home = {
  ...inBrowser(),
  folder: script.src ? address("./") : null,
  program: async () => (script.src ? download(address(build.program)) : alreadyHere(await inside("quadrat-program"))),
  // The manual is no part of the program, so that starting never waits for it.
  manual: async () => (script.src ? services.fetchBytes(address(build.manual)) : (await inside("quadrat-manual")).buffer),
};

/** Resolves to a function that waits for the first so many bytes of the program's file. */
async function download(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  const reader = response.body.getReader();
  const file = new Uint8Array(build.packedSize);
  let received = 0;
  return async (size) => {
    while (received < size) {
      const { done, value } = await reader.read();
      if (done || received + value.length > file.length) throw incomplete();
      file.set(value, received);
      received += value.length;
      progressListeners.forEach((report) => report(Math.min(1, received / build.firstSize)));
    }
    return file.subarray(0, size);
  };
}
