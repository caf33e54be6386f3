// Messages with the page round an iframe.

/** Keeps only exact origins, so that no wildcard can get through. */
function namedOrigins(list) {
  return (list ?? "").split(",").map((text) => text.trim()).filter((text) => {
    try {
      return new URL(text).origin === text;
    } catch {
      return false;
    }
  });
}

function answerHost(origins, app) {
  addEventListener("message", async ({ data, origin, source }) => {
    if (source !== parent || !origins.includes(origin)) return;
    if (data?.type === "quadrat-load" && data.file instanceof File) (await app)?.load(data.file);
    if (data?.type !== "quadrat-run") return;
    const reply = await run(data.command, data.options).then((result) => ({ result }), (error) => ({ error: error.message }));
    parent.postMessage({ type: "quadrat-result", id: data.id, ...reply }, origin);
  });
}
