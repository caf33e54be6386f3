// Fetches, compiles and starts the Go program. The build joins the files of this folder, after
// `build` (its facts), `newGo` (Go's runtime, with a global object of its own) and `styles`, in one closure.

const script = document.currentScript;
const address = (name) => new URL(name, script.src || location.href).href;

/** The smallest module that uses a SIMD instruction. */
const simdProbe = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11]);

function requireModernBrowser() {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(simdProbe)) {
    throw new Error("Quadrat needs WebAssembly with SIMD, which this browser lacks or has turned off. " +
      "Use Chrome or Edge 111, Firefox 121, Safari 16.4, or a later version.");
  }
}

const progressListeners = new Set();

/**
 * Resolves to the compiled program as soon as the first screen can be shown. `rest` then resolves to a module
 * whose custom sections are the maps' background and the examples, and to the whole file if that had to be read.
 */
async function compileProgram() {
  const whole = (module, file) => ({ module, rest: Promise.resolve({ sections: module, file }) });
  const kept = await keptProgram().catch(() => null);
  if (kept) return whole(kept);
  if (!script.src) await documentReady();
  const inline = document.getElementById("quadrat-program");
  const upTo = inline ? alreadyHere(fromBase64(inline.textContent)) : await download(address(build.program));
  const first = await upTo(build.firstSize);
  if (first[0] === 0) { // Tests serve it unpacked.
    const file = await upTo(build.packedSize);
    return whole(await WebAssembly.compile(file), file);
  }
  const reading = upTo(build.packedSize);
  reading.catch(() => {}); // Whoever waits for the rest reports its failure.
  const code = await unpack(first);
  const module = await WebAssembly.compile(code);
  const rest = reading.then(async (file) => {
    const sections = await unpack(file.subarray(build.firstSize));
    keepProgram([code, sections]).catch(() => {}); // The next visit then unpacks it again.
    const preamble = code.subarray(0, 8);
    return { sections: await WebAssembly.compile(await new Blob([preamble, sections]).arrayBuffer()), file };
  });
  rest.catch(() => {});
  return { module, rest };
}

const incomplete = () => new Error("Its files are incomplete, or of different versions. Reload the page.");

function alreadyHere(file) {
  if (file.length !== build.packedSize) throw incomplete();
  return async (size) => file.subarray(0, size);
}

function fromBase64(encoded) {
  const text = atob(encoded), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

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

/** The body of a worker. It runs from a blob, so that it starts from any origin and from a file. */
function worker(newGo) {
  let answer, lastWords = "";
  const waiting = [];
  const die = (error) => postMessage({ died: /out of memory|cannot allocate/i.test(lastWords + error) ? "out of memory" : String(error) });
  const deliver = (message) => {
    try {
      answer(message);
    } catch (error) {
      die(error);
    }
  };
  // Go's runtime says why it stops only on the console.
  console.log = (line) => { lastWords = (lastWords + line + "\n").slice(0, 2000); };
  onmessage = async ({ data }) => {
    if (!data.module) return answer ? deliver(data) : waiting.push(data);
    const go = newGo({ serve: (handler) => { answer = handler; } });
    go.exit = () => die(lastWords.split("\n")[0]);
    try {
      go.run(await WebAssembly.instantiate(data.module, go.importObject)).catch(die);
      waiting.splice(0).forEach(deliver);
    } catch (error) {
      die(error);
    }
  };
}

/** Resolves to the Go program's functions, and `rest`. */
const program = (async () => {
  requireModernBrowser();
  const { module, rest } = await compileProgram();
  const later = () => rest.then(({ sections }) => (name) => WebAssembly.Module.customSections(sections, name)[0]);
  const workerSource = URL.createObjectURL(new Blob([`(${worker})(${newGo})`], { type: "text/javascript" }));
  const spawn = () => {
    const started = new Worker(workerSource);
    started.postMessage({ module });
    return started;
  };
  let go;
  const ready = new Promise((resolve) => {
    go = newGo({ ...services, spawn, later, ready: resolve, workers: Math.min(navigator.hardwareConcurrency || 2, 16) });
  });
  go.run(await WebAssembly.instantiate(module, go.importObject));
  return { ...await ready, rest };
})();
program.catch(() => {}); // Whoever waits for the program reports its failure.

function documentReady() {
  return new Promise((resolve) => {
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", resolve);
    else resolve();
  });
}
