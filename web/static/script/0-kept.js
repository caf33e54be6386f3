// Keeps the unpacked program between visits, since unpacking is most of a first one. IndexedDB holds it,
// because a file on disk, an embedding page and plain HTTP have that, and no offline cache.

/** Makes one request of the store, which holds {digest, blob} for each address of the app. */
function askShelf(mode, ask) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("quadrat-program", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("programs");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => resolve(opening.result);
  }).then((database) => new Promise((resolve, reject) => {
    const transaction = database.transaction("programs", mode);
    const request = ask(transaction.objectStore("programs"), home.folder ?? "single file");
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close()));
}

const keepProgram = (parts) => askShelf("readwrite", (store, key) =>
  store.put({ digest: build.digest, blob: new Blob(parts) }, key));

/** Resolves to this version's program, compiled, or to null. */
async function keptProgram() {
  const kept = await askShelf("readonly", (store, key) => store.get(key));
  if (kept?.digest !== build.digest) return null;
  if (home.folder) {
    return WebAssembly.compileStreaming(new Response(kept.blob, { headers: { "Content-Type": "application/wasm" } }));
  }
  // All files on a disk may share one storage, so the single file checks what it finds there.
  const bytes = await kept.blob.arrayBuffer();
  const [digest, module] = await Promise.all([crypto.subtle.digest("SHA-256", bytes), WebAssembly.compile(bytes)]);
  return btoa(String.fromCharCode(...new Uint8Array(digest))) === build.digest ? module : null;
}
