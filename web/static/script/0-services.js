// What the Go program asks of the browser, where that is plainer to write in JavaScript.

const services = {
  download(name, bytes) {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([bytes])) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  },

  /** Draws an SVG file as a PNG at three times its size, which is enough for print. */
  async raster(svg) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
    await image.decode().finally(() => URL.revokeObjectURL(image.src));
    const canvas = Object.assign(document.createElement("canvas"), { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return (await new Promise((resolve) => canvas.toBlob(resolve))).arrayBuffer();
  },

  async fetchBytes(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response.arrayBuffer();
  },

  /** Yields by a message, since timers are slowed to one a second in a hidden tab. */
  pause: () => new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  }),

  /** Resolves to a function that frees the lock, or to null when another tab holds it. */
  lock: (name) => new Promise((resolve, reject) => {
    // The short wait outlasts the hold of a page that is being reloaded.
    navigator.locks.request(name, { signal: AbortSignal.timeout(400) }, () => new Promise((release) => resolve(release)))
      .catch((error) => (["TimeoutError", "AbortError"].includes(error.name) ? resolve(null) : reject(error)));
  }),
};
