// The global `quadrat`.

const decodeResult = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

/** A File never changes, so one key lets the workers keep what they have read of it. */
const fileKeys = new WeakMap();
let filesSeen = 0;

function keyOf(file) {
  if (!fileKeys.has(file)) fileKeys.set(file, `script ${++filesSeen}`);
  return fileKeys.get(file);
}

/** Writes an option as the command line takes it: [1, 2] as "1,2", and {low: 10} as "low=10". */
function optionText(value) {
  if (typeof value !== "object") return String(value);
  const items = Array.isArray(value) ? value : Object.entries(value).map((entry) => entry.join("="));
  return items.map((item) => String(item).replaceAll(",", "\\,")).join(",");
}

async function run(command, { workers = 0, json, ...settings } = {}, { signal, onProgress = () => {} } = {}) {
  const request = { command: String(command), options: [], files: [], workers: Math.max(0, Math.floor(workers) || 0), signal, onProgress };
  for (const [name, value] of Object.entries(settings)) {
    const flag = name.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase();
    if (typeof value?.arrayBuffer === "function" && typeof value.name === "string") {
      request.files.push({ flag, file: value, key: keyOf(value) });
    } else if (value !== undefined && value !== null) {
      request.options.push([flag, optionText(value)]);
    }
  }
  const go = await program;
  signal?.throwIfAborted();
  try {
    return decodeResult(await go.run(request));
  } catch (fault) {
    signal?.throwIfAborted();
    const { cause, ...details } = JSON.parse(fault.details ?? "{}");
    throw Object.assign(new Error(fault.message), details);
  }
}

globalThis.quadrat = Object.freeze({ run, version: build.version });
