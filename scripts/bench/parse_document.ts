/** The least that checking against a large document takes: `JSON.parse` of it, then the command. */

import { main } from "../../src/cli/main.ts";

JSON.parse(Deno.readTextFileSync("build/bench/large.json"));
await main();
