// Does `ruff check` and `ruff format --check` on the named files. Debian has no
// ruff, so this drives Astral's WebAssembly build of it, which has no command line.
const fs = require("node:fs");
const { PositionEncoding, Workspace } = require("@astral-sh/ruff-wasm-nodejs");

const ruff = new Workspace(
  { "line-length": 100, lint: { select: ["E", "W", "F", "I", "B", "UP", "SIM", "ANN"] } },
  PositionEncoding.Utf32,
);

const files = process.argv.slice(2);
let problems = 0;
for (const file of files) {
  const source = fs.readFileSync(file, "utf8");
  const found = ruff.check(source);
  for (const { start_location: at, code, message } of found) {
    console.log(`${file}:${at.row}:${at.column}: ${code} ${message}`);
  }
  problems += found.length;
  if (found.length === 0 && ruff.format(source) !== source) {
    console.log(`${file}: ruff format would write:\n${ruff.format(source)}`);
    problems++;
  }
}
console.log(`ruff ${Workspace.version()}: ${problems} problems in ${files.length} files`);
process.exitCode = problems > 0 ? 1 : 0;
