// Runs the script on standard input with every `<=` read as `<`, and counts its own starts.
const fs = require("fs");
const vm = require("vm");

fs.appendFileSync("starts", ".");
vm.runInThisContext(fs.readFileSync(0, "utf8").replaceAll("<=", "<"));
