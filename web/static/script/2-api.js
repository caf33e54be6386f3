// `quadrat.run`.

const decodeResult = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

/** A File never changes, so one key lets the workers keep what they have read of it. */
const fileKeys = new WeakMap();
let filesSeen = 0;

function keyOf(file) {
  if (!fileKeys.has(file)) fileKeys.set(file, `script ${++filesSeen}`);
  return fileKeys.get(file);
}

const firstBytes = new WeakMap();

/** The browser refuses a File that has changed on disk, and so must workers that hold its old contents. */
async function refusal(file) {
  try {
    if (!firstBytes.has(file)) firstBytes.set(file, file.slice?.(0, 1));
    await firstBytes.get(file)?.arrayBuffer();
  } catch {
    const remedy = "Choose the file again.";
    return Object.assign(new Error(`${file.name}: it has changed since it was chosen. ${remedy}`), { file: file.name, remedy });
  }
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
  const go = await program();
  signal?.throwIfAborted();
  let bytes, refusals;
  try {
    [bytes, ...refusals] = await Promise.all([go.run(request), ...request.files.map(({ file }) => refusal(file))]);
  } catch (fault) {
    signal?.throwIfAborted();
    const { cause, ...details } = JSON.parse(fault.details ?? "{}");
    throw Object.assign(new Error(fault.message), details);
  }
  if (refusals.some(Boolean)) throw refusals.find(Boolean);
  return decodeResult(bytes);
}
