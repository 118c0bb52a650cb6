/**
 * The `curl-trace-parser` command. Importing it runs it.
 *
 * ```sh
 * curl -s --trace - https://example.com | deno run jsr:@curl-trace/parser/cli
 * ```
 *
 * @module
 */

import { preloadZlib } from "./src/cli/host.ts";
import { main } from "./src/cli/main.ts";

// Without a top-level `await`, which would keep a program that imports from JSR out of CommonJS.
preloadZlib().then(main);
