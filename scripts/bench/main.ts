/** `deno task bench [REGEX]`: runs whole processes side by side, and prints a Markdown table. */

import { download, FOLDER, requests } from "./inputs.ts";
import { type Run, sideBySide } from "./measure.ts";

const DENO = [Deno.execPath(), "run"];
const ORIGINAL = ["node", "node_modules/curl-trace-parser/bin/curl-trace-parser", "--raw"];
const XXD = ["xxd", "-r", "-", "/dev/null"];
const EMPTY = [...DENO, "--no-config", `${FOLDER}/empty.ts`];
const cli = (...args: string[]): string[] => [...DENO, "cli.ts", ...args];
const validator = (name: string): string[] => [...DENO, "-A", "scripts/bench/validate.ts", name];
const RAW = cli("--raw");

type Side = [command: string[], input: () => Promise<string>];

interface Row {
  work: string;
  ours: Side;
  peerName: string;
  peer: Side;
  /** The least ratio of the peer's time to ours. */
  target: number;
  megabytes?: number;
}

function versus(
  work: string,
  command: string[],
  peerName: string,
  peer: string[],
  input: Side[1],
  target: number,
  megabytes?: number,
): Row {
  return { work, ours: [command, input], peerName, peer: [peer, input], target, megabytes };
}

function scaling(work: string, command: string[], input: (tenths: number) => Promise<string>): Row {
  return {
    work,
    ours: [command, () => input(10)],
    peerName: "a tenth",
    peer: [command, () => input(1)],
    target: 1 / 12,
    megabytes: 100,
  };
}

function dialect(flag: string): Row[] {
  return [
    {
      work: `10,000 requests, \`${flag}\``,
      ours: [RAW, () => requests(10_000, flag)],
      peerName: "hex",
      peer: [RAW, () => requests(10_000)],
      target: 1,
    },
    scaling(`100,000 requests, \`${flag}\``, RAW, (tenths) => requests(tenths * 10_000, flag)),
  ];
}

const many = (): Promise<string> => requests(10_000);
const ROWS: Row[] = [
  versus("One small exchange", RAW, "empty script", EMPTY, () => requests(1), 1 / 1.5),
  versus("8 MB download", RAW, "original", ORIGINAL, () => download(8), 20),
  versus("10,000 requests", RAW, "original", ORIGINAL, many, 15),
  versus("10,000 requests to `ndjson`", cli("-f", "ndjson"), "original", ORIGINAL, many, 5),
  versus("10,000 requests to `har`", cli("--har"), "original", ORIGINAL, many, 5),
  versus("64 MB download", RAW, "`xxd -r`", XXD, () => download(64), 3, 100),
  versus(
    "64 MB download to `body`",
    cli("-f", "body"),
    "`xxd -r`",
    XXD,
    () => download(64),
    5,
    100,
  ),
  scaling("640 MB download", RAW, (tenths) => download(tenths * 64)),
  scaling("640 MB download to `body`", cli("-f", "body"), (tenths) => download(tenths * 64)),
  scaling("100,000 requests", RAW, (tenths) => requests(tenths * 10_000)),
  ...dialect("--trace-ascii"),
  ...dialect("-v"),
  versus(
    "`describe`, 10,000 requests",
    cli("describe"),
    "`ndjson`",
    cli("-f", "ndjson"),
    many,
    1 / 2,
  ),
  {
    ...scaling(
      "`describe`, 100,000 requests",
      cli("describe"),
      (tenths) => requests(tenths * 10_000),
    ),
    megabytes: undefined,
  },
  versus(
    "`validate`, 1,000 responses",
    validator("ours"),
    "Gavel",
    validator("gavel"),
    () => requests(1),
    10,
  ),
];

const ratioText = (ratio: number): string =>
  ratio >= 1 ? `${ratio.toFixed(1)}× as fast` : `${(1 / ratio).toFixed(2)}× as long`;

await Deno.mkdir(FOLDER, { recursive: true });
await Deno.writeTextFile(`${FOLDER}/empty.ts`, "");
console.log("| Work | Ours | Peer | Ratio | Target | Met |\n| --- | --- | --- | --- | --- | --- |");
for (const row of ROWS.filter(({ work }) => new RegExp(Deno.args[0] ?? "").test(work))) {
  const run = async ([command, input]: Side): Promise<Run> => [command, await input()];
  const [ours, peer] = sideBySide(await run(row.ours), await run(row.peer));
  const [oursText, peerText] = [ours, peer].map(({ seconds, megabytes }) =>
    `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`
  );
  const ratio = peer.seconds / ours.seconds;
  const target = ratioText(row.target) + (row.megabytes ? `, ${row.megabytes} MB` : "");
  const isMet = ratio >= row.target && ours.megabytes < (row.megabytes ?? Infinity);
  console.log(
    `| ${row.work} | ${oursText} | ${row.peerName}: ${peerText} | ${
      ratioText(ratio)
    } | ${target} | ${isMet ? "yes" : "**no**"} |`,
  );
}
