// The package in Node, whose threads stand in for Web Workers.

import { availableParallelism } from "node:os";
import { Worker as Thread } from "node:worker_threads";

const asWebWorker = `const { parentPort } = require("node:worker_threads");
globalThis.self = globalThis;
globalThis.postMessage = (message, moved) => parentPort.postMessage(message, moved);
parentPort.on("message", (data) => self.onmessage({ data }));
`;

function spawn() {
  // The host's own options, such as a loader of TypeScript, are not for this script.
  const thread = new Thread(asWebWorker + workerSource, { eval: true, execArgv: [] });
  const worker = {
    postMessage: (message, moved) => thread.postMessage(message, moved),
    terminate: () => thread.terminate(),
  };
  thread.on("message", (data) => worker.onmessage({ data }));
  thread.on("error", (error) => worker.onerror(error));
  thread.unref();
  return worker;
}

const home = { ...packaged, spawn, cores: availableParallelism() };

/** Idle threads let the process end, so it is held open while a call waits for them. */
async function runInNode(...call) {
  const hold = setInterval(() => {}, 60_000);
  try {
    return await run(...call);
  } finally {
    clearInterval(hold);
  }
}

export { runInNode as run, version, QuadratApp };
