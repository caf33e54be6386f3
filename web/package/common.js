const version = build.version;

const packaged = {
  program: async () => alreadyHere(fromBase64((await import("./program.js")).default)),
  manual: async () => fromBase64((await import("./manual.js")).default).buffer,
};
