// Answers lamdiff's cases, one JSON line each. Edit `compile` or `run` to test your own code.
"use strict";
const readline = require("node:readline");

// To test a compiler or a minifier, return its output. Findings then show that too.
function compile(source) {
  return source;
}

// Runs a script that calls `report(value)` once. To test an interpreter, call it here.
function run(source, report) {
  new Function("report", source)(report);
}

function answer({ id, source }) {
  const reply = { id };
  try {
    const [compiled, values] = [compile(source), []];
    if (compiled !== source) reply.source = compiled;
    run(compiled, (value) => values.push(value));
    if (1 in values || !(0 in values)) throw new Error(`report was called ${values.length} times`);
    return JSON.stringify({ ...reply, value: values[0] }, encode);
  } catch (error) {
    return JSON.stringify({ ...reply, error: String(error) });
  }
}

function encode(key, value) {
  if (value === undefined || Number.isNaN(value)) throw new Error(`the result holds ${value}`);
  return typeof value === "function" ? { fun: null } : value;
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  process.stdout.write(answer(JSON.parse(line)) + "\n");
});
