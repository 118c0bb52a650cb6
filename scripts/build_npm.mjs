// Builds the npm package into dist/: ES modules, CommonJS, type declarations and the command.
// It needs only Node, because npm runs it for `npm pack` and for an install from git, where the
// install script that provides Deno may be skipped.

import { execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import process from "node:process";

if (!["typescript", "esbuild"].every((name) => existsSync(`node_modules/${name}`))) {
  execSync("npm ci --ignore-scripts --include=dev --no-dry-run", { stdio: ["ignore", 2, 2] });
}
const { default: ts } = await import("typescript");
const { buildBin } = await import("./build_cli.mjs");

const ENTRIES = Object.values(JSON.parse(readFileSync("deno.json", "utf8")).exports)
  .filter((path) => path !== "./cli.ts");

function compile(options) {
  rmSync(options.outDir, { recursive: true, force: true });
  const program = ts.createProgram(ENTRIES, {
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2023.d.ts", "lib.es2024.string.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts"],
    types: ["node"],
    rootDir: ".",
    strict: true,
    declaration: true,
    skipLibCheck: true,
    rewriteRelativeImportExtensions: true,
    ...options,
  });
  // TypeScript rewrites the extensions of imports in JavaScript, but not in declarations.
  const write = (name, text) =>
    ts.sys.writeFile(name, name.endsWith(".d.ts") ? text.replace(/\.ts"/g, '.js"') : text);
  const faults = [
    ...ts.getPreEmitDiagnostics(program),
    ...program.emit(undefined, write).diagnostics,
  ];
  if (faults.length === 0) return;
  console.error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
  process.exit(1);
}

compile({ outDir: "dist/esm", module: ts.ModuleKind.NodeNext });
compile({ outDir: "dist/cjs", module: ts.ModuleKind.CommonJS, noCheck: true });
writeFileSync("dist/esm/package.json", '{ "type": "module" }\n');
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
await buildBin("dist");
