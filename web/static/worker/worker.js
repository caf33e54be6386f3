// A worker's script, after `newGo`. The build passes it on as text, which no bundler can alter.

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
self.onmessage = async ({ data }) => {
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
