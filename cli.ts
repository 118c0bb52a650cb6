/**
 * The `curl-trace-parser` command: `curl --trace - URL | deno run cli.ts`. Importing it runs it.
 *
 * @module
 */

import { preloadZlib } from "./src/cli/host.ts";
import { main } from "./src/cli/main.ts";

await preloadZlib();
await main();
