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

/** Resolves to the compiled program, and to its file if that had to be read. */
async function compileProgram() {
  const kept = await keptProgram().catch(() => null);
  if (kept) return { module: kept };
  if (!script.src) await documentReady();
  const inline = document.getElementById("quadrat-program");
  const file = inline ? fromBase64(inline.textContent) : await download(address(build.program));
  if (file.length !== build.packedSize) throw new Error("Its files are incomplete, or of different versions. Reload the page.");
  if (file[0] === 0) return { module: await WebAssembly.compile(file), file }; // Tests serve it unpacked.
  const bytes = await unpack(file), module = await WebAssembly.compile(bytes);
  keepProgram(bytes).catch(() => {}); // The next visit then unpacks it again.
  return { module, file };
}

function fromBase64(encoded) {
  const text = atob(encoded), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function download(url) {
  const response = await fetch(url), chunks = [];
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  let received = 0;
  for (let reader = response.body.getReader(), chunk; !(chunk = await reader.read()).done;) {
    chunks.push(chunk.value);
    received += chunk.value.length;
    progressListeners.forEach((report) => report(Math.min(1, received / build.packedSize)));
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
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

/** Resolves to the Go program's functions, and its file if that was read. */
const program = (async () => {
  requireModernBrowser();
  const { module, file } = await compileProgram();
  const workerSource = URL.createObjectURL(new Blob([`(${worker})(${newGo})`], { type: "text/javascript" }));
  const spawn = () => {
    const started = new Worker(workerSource);
    started.postMessage({ module });
    return started;
  };
  let go;
  const ready = new Promise((resolve) => {
    go = newGo({ ...services, spawn, ready: resolve, workers: Math.min(navigator.hardwareConcurrency || 2, 16) });
  });
  go.run(await WebAssembly.instantiate(module, go.importObject));
  return { ...await ready, file };
})();
program.catch(() => {}); // Whoever waits for the program reports its failure.

function documentReady() {
  return new Promise((resolve) => {
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", resolve);
    else resolve();
  });
}
