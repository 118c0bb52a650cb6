// The type declarations of the module, for npm and for JSR.

import { readFileSync } from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import ts from "typescript";

/** The source of each export but the command, by its name: `mod`, `explain` and so on. */
export const ENTRIES = Object.fromEntries(
  Object.entries(JSON.parse(readFileSync("deno.json", "utf8")).imports)
    .map(([specifier, path]) => [specifier.split("/")[2] ?? "mod", path.slice("./".length)]),
);

/**
 * Returns `{ source, declarations }` for each file of the module, by its path. With `isChecked`,
 * it also checks the types against what Node 20 has.
 */
export function declareModule(isChecked = false) {
  const program = ts.createProgram(Object.values(ENTRIES), {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts", "lib.es2024.string.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts"],
    types: [],
    strict: true,
    declaration: true,
    emitDeclarationOnly: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noCheck: !isChecked,
  });
  const files = new Map();
  const keep = (_name, declarations, _mark, _onError, [{ fileName, text }]) =>
    files.set(relative(".", fileName).replaceAll("\\", "/"), { source: text, declarations });
  const faults = [
    ...ts.getPreEmitDiagnostics(program),
    ...program.emit(undefined, keep).diagnostics,
  ];
  if (faults.length > 0) {
    console.error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
    process.exit(1);
  }
  return files;
}
