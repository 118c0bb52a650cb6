// Builds the npm package into dist/: ES modules, CommonJS, type declarations and the command.
// It needs only Node, because npm runs it for `npm pack` and for an install from git, where the
// install script that provides Deno may be skipped. With --check, it also checks the types
// against what Node 20 has.

import { execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { relative } from "node:path";
import process from "node:process";

if (!["typescript", "esbuild"].every((name) => existsSync(`node_modules/${name}`))) {
  execSync("npm ci --ignore-scripts --include=dev --no-dry-run", { stdio: ["ignore", 2, 2] });
}
const { default: ts } = await import("typescript");
const { transformSync } = await import("esbuild");
const { buildBin } = await import("./build_cli.mjs");

const ENTRIES = Object.values(JSON.parse(readFileSync("deno.json", "utf8")).exports)
  .filter((path) => path !== "./cli.ts");
const PACKAGE_TYPES = { esm: "module", cjs: "commonjs" };

/** Writes a file of one format, in which imports name the built files. */
function write(format, path, text) {
  ts.sys.writeFile(`dist/${format}/${path}`, text.replace(/("\.\.?\/[\w./]+)\.ts"/g, '$1.js"'));
}

/** esbuild is the faster, but in its CommonJS each export is a getter, which slows the parser. */
function writeModule(_name, declarations, _mark, _onError, [{ fileName, text }]) {
  const stem = relative(".", fileName).replace(/\.ts$/, "");
  const compilerOptions = { module: "commonjs", target: "es2022", removeComments: true };
  write("cjs", `${stem}.js`, ts.transpileModule(text, { compilerOptions }).outputText);
  write("esm", `${stem}.js`, transformSync(text, { loader: "ts", target: "es2022" }).code);
  for (const format of Object.keys(PACKAGE_TYPES)) write(format, `${stem}.d.ts`, declarations);
}

for (const [format, type] of Object.entries(PACKAGE_TYPES)) {
  rmSync(`dist/${format}`, { recursive: true, force: true });
  write(format, "package.json", `{ "type": "${type}" }\n`);
}
const program = ts.createProgram(ENTRIES, {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts", "lib.es2024.string.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts"],
  types: [],
  strict: true,
  declaration: true,
  emitDeclarationOnly: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noCheck: !process.argv.includes("--check"),
});
const faults = [
  ...ts.getPreEmitDiagnostics(program),
  ...program.emit(undefined, writeModule).diagnostics,
];
if (faults.length > 0) {
  console.error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
  process.exit(1);
}
await buildBin("dist");
