// For each tool: from a way to load packages, a function from a script and options to a script.
"use strict";

function codeOf({ code, error }) {
  if (error) throw error;
  return code;
}

exports.javascriptCompilers = {
  "@babel/core": (load) => {
    const [babel, preset] = [load("@babel/core"), load.resolve("@babel/preset-env")];
    const settings = { presets: [preset], sourceType: "script", configFile: false, babelrc: false };
    return (source, options) => babel.transformSync(source, { ...settings, ...options }).code;
  },
  "babel-block-scoping": (load) => {
    const plugins = [load.resolve("@babel/plugin-transform-block-scoping")];
    const settings = { plugins, sourceType: "script", configFile: false, babelrc: false };
    return (source) => load("@babel/core").transformSync(source, settings).code;
  },
  "@swc/core": (load) => (source, options) => load("@swc/core").minifySync(source, options).code,
  "swc-to-es5": (load) => (source, options) =>
    load("@swc/core").transformSync(source, { jsc: { target: "es5" }, ...options }).code,
  buble: (load) => (source, options) => load("buble").transform(source, options).code,
  esbuild: (load) => async (source, options) =>
    (await load("esbuild").transform(source, options)).code,
  "oxc-minify": (load) => (source, options) => {
    const { code, errors } = load("oxc-minify").minifySync("case.js", source, options);
    return codeOf({ code, error: errors[0] });
  },
  terser: (load) => async (source, options) => codeOf(await load("terser").minify(source, options)),
  typescript: (load) => (source, compilerOptions) =>
    load("typescript").transpileModule(source, { compilerOptions }).outputText,
  "uglify-es": (load) => {
    const uglify = load("uglify-es");
    return (source, options) => codeOf(uglify.minify(source, { ...options }));
  },
  "uglify-js": (load) => {
    const uglify = load("uglify-js");
    // Before version 3, the argument is a file's name unless this option says otherwise.
    const input = uglify.Compressor && uglify.parse ? { fromString: true } : {};
    return (source, options) => codeOf(uglify.minify(source, { ...options, ...input }));
  },
};

exports.luaCompilers = {
  luamin: (load) => load("luamin").minify,
};
