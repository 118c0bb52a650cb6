// Writes docs/causes.md from the rules:
//   deno run scripts/causes_page.ts | deno fmt --ext md - > docs/causes.md
import type { Rule } from "../src/explain/rule.ts";
import { FAILURE_RULES, RESPONSE_RULES, ROOT_RULES } from "../src/explain/rules/errors.ts";
import { RETRY_RULE } from "../src/explain/rules/retries.ts";
import { STRAY_RULE } from "../src/explain/rules/split_command.ts";
import { NOTE_RULES } from "../src/explain/rules/notes.ts";

/** Advice is plain text for a terminal. Here its flags are code, so that no dash is typeset. */
function marked(text: string): string {
  return text.replace(
    /`[^`]*`|(?<![\w-])--?[a-zA-Z\d][\w-]*(?:\.x)?(?: '[^']*')?/g,
    (code) => code[0] === "`" ? code : `\`${code}\``,
  );
}

function list(rules: Rule[]): string {
  return rules.map(({ cause, meaning, advice }) =>
    `- **\`${cause}\`**: ${meaning} _Advice:_ ${marked(advice)}\n`
  ).join("");
}

export function causesPage(): string {
  return `# Causes

Each finding of [\`explain\`](explaining.md) has one of these causes. Their names are stable, and form
a tree: where the log shows too little to tell \`tls/certificate/expired\`, the cause is its branch
\`tls/certificate\` or \`tls\`. A finding's advice is fitted to its log, and may say more than the
general advice here. \`scripts/causes_page.ts\` makes this page from the rules.

## Faults of the request

These show either as a failure of curl's or in the response, and are checked first.

${list([STRAY_RULE, ...ROOT_RULES])}
## Failures that curl reports

${list(FAILURE_RULES.slice(ROOT_RULES.length))}
## Errors in a response that curl received

The first that applies is the transfer's error.

${list(RESPONSE_RULES.slice(ROOT_RULES.length))}
## Notes

${list([...NOTE_RULES, RETRY_RULE])}`;
}

if (import.meta.main) console.log(causesPage());
