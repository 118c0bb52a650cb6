import { testStreamsWith } from "../support/stream_peers.ts";
import { condaPrograms } from "./conda.ts";

// Debian 12's curl has no WebSocket client, and only 8.16 and later log the frames that they send.
for (const version of ["8.12.1", "8.23.0"]) {
  const folder = await condaPrograms([`curl=${version}`], `streams with curl ${version}`);
  if (folder) await testStreamsWith(`${folder}/curl`);
}
