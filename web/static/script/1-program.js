// Compiles and starts the Go program. The build joins the files of this folder after `build` (its facts), `newGo`
// (Go's runtime), `workerSource` and `styles`. It then adds those of ../page, or one of ../../package, which
// define `home`: where the program's files are, and how a worker starts.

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
  const upTo = await home.program();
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

let started;

/** Resolves to the Go program's functions, and `rest`. */
const program = () => (started ??= start());

async function start() {
  requireModernBrowser();
  const { module, rest } = await compileProgram();
  const later = () => rest.then(({ sections }) => (name) => WebAssembly.Module.customSections(sections, name)[0]);
  const spawn = () => {
    const worker = home.spawn();
    worker.postMessage({ module });
    return worker;
  };
  let go;
  const ready = new Promise((resolve) => {
    go = newGo({ ...services, manual: home.manual, spawn, later, ready: resolve, workers: Math.min(home.cores, 16) });
  });
  go.run(await WebAssembly.instantiate(module, go.importObject));
  return { ...await ready, rest };
}

let workerAddress;

/** What `home` has in any browser. A worker runs from a blob, so that it starts from any origin and from a file. */
const inBrowser = () => ({
  cores: navigator.hardwareConcurrency || 2,
  spawn: () => new Worker(workerAddress ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }))),
});

function documentReady() {
  return new Promise((resolve) => {
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", resolve);
    else resolve();
  });
}
