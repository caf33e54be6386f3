// The package in a browser. Its files are modules, which every bundler follows with no settings.

const home = { ...inBrowser(), ...packaged, folder: "npm package" };

export { run, version, QuadratApp };
