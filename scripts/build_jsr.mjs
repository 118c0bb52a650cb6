// Builds into dist/jsr/ what `deno publish` uploads: the command and the module as bundles, with
// type declarations. At each start Deno reads the list of a package's files and their imports, and
// for the source that takes as long as converting a small trace.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, posix } from "node:path";
import { bundleCommands } from "./build_cli.mjs";
import { bundle, PORTABLE } from "./bundle.mjs";
import { declareModule, ENTRIES } from "./declarations.mjs";

const FOLDER = "dist/jsr";
const RELATIVE_IMPORT = /"(\.\.?\/[\w./]+)\.ts"/g;
// Makes the bare name a command. The path is tested because in a program's own bundle,
// `import.meta.main` is that program's.
const RUN_IF_MAIN =
  'if (import.meta.main && import.meta.url.endsWith("/jsr/mod.js")) import("./cli/cli.js");\n';

function write(path, text) {
  mkdirSync(dirname(`${FOLDER}/${path}`), { recursive: true });
  writeFileSync(`${FOLDER}/${path}`, text);
}

function rewrite(path, change) {
  write(path, change(readFileSync(`${FOLDER}/${path}`, "utf8")));
}

/** Writes the declarations that the exports lead to. JSR makes the package's pages of them. */
function writeTypes() {
  const files = declareModule();
  const needed = new Set(Object.values(ENTRIES));
  for (const path of needed) {
    const { declarations } = files.get(path);
    for (const [, stem] of declarations.matchAll(RELATIVE_IMPORT)) {
      needed.add(posix.join(path, "..", `${stem}.ts`));
    }
    write(
      `types/${path.replace(/ts$/, "d.ts")}`,
      declarations.replace(RELATIVE_IMPORT, '"$1.d.ts"'),
    );
  }
  const [comment] = readFileSync("cli.ts", "utf8").match(/\/\*\*.*?\*\//s);
  write("types/cli.d.ts", `${comment}\nexport {};\n`);
}

rmSync(FOLDER, { recursive: true, force: true });
// Not minified, so that a program's stack traces and debugger show our names.
const { notices } = await bundle({
  ...PORTABLE,
  entryPoints: ENTRIES,
  format: "esm",
  splitting: true,
  minify: false,
  outdir: FOLDER,
});
write("NOTICES.txt", notices);
await bundleCommands(`${FOLDER}/cli`);
writeTypes();

const typesComment = (path) => `// @ts-self-types="${path.replace(/ts$/, "d.ts")}"\n`;
for (const [name, path] of Object.entries(ENTRIES)) {
  rewrite(`${name}.js`, (code) => typesComment(`./types/${path}`) + code);
}
rewrite("cli/cli.js", (code) => typesComment("../types/cli.ts") + code);
rewrite("mod.js", (code) => code + RUN_IF_MAIN);
