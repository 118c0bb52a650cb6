// Deno keeps a module's compiled code as it is before the module runs, when V8 has compiled few of
// its functions. The rest is compiled again at each start. But V8 compiles a function in
// parentheses at once, and so it is kept. Methods cannot be written that way.

import ts from "typescript";

/** A bundle with its top-level functions in parentheses: `var f = (function f() {})`. */
export function withEagerFunctions(code) {
  const source = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true);
  let hoisted = "";
  let rest = "";
  for (const statement of source.statements) {
    const text = statement.getText();
    if (/^(?:async )?function\b/.test(text)) {
      hoisted += `var ${statement.name.text}=(${text});`;
    } else {
      rest += `${text}\n`;
    }
  }
  return hoisted + rest;
}
