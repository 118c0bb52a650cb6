/**
 * `deno task bench [--against COMMIT] [REGEX]`: runs whole processes side by side, and prints a
 * Markdown table. With `--against`, the peer of each row is `cli.ts` of that commit.
 */

import { parseArgs } from "node:util";
import {
  checkout,
  download,
  events,
  failures,
  FOLDER,
  halfFailing,
  largeOpenApi,
  openApi,
  requests,
} from "./inputs.ts";
import { type FirstRun, firstRuns, SPECIFIERS } from "./jsr.ts";
import { type Run, sideBySide } from "./measure.ts";

const DENO = [Deno.execPath(), "run"];
const ORIGINAL = ["node", "node_modules/curl-trace-parser/bin/curl-trace-parser", "--raw"];
const XXD = ["xxd", "-r", "-", "/dev/null"];
const source = (...args: string[]): string[] => [...DENO, "--allow-read", "cli.ts", ...args];
const onNode = (...args: string[]): string[] => ["node", "dist/bin.js", ...args];
const onDeno = (...args: string[]): string[] => [...DENO, "-A", "dist/bin.js", ...args];
const validator = (name: string): string[] => [...DENO, "-A", "scripts/bench/validate.ts", name];

type Input = () => Promise<string>;
type Job = [work: string, args: () => Promise<string[]> | string[], input: Input];

interface Row {
  work: string;
  peerName: string;
  /** Ours, then the peer's. */
  runs(): Promise<[Run, Run]>;
}

function versus(work: string, ours: string[], peerName: string, peer: string[], input: Input): Row {
  return { work, peerName, runs: async () => [[ours, await input()], [peer, await input()]] };
}

function scaling(work: string, command: string[], input: (tenths: number) => Promise<string>): Row {
  const runs: Row["runs"] = async () => [[command, await input(10)], [command, await input(1)]];
  return { work, peerName: "a tenth", runs };
}

function packaged(
  work: string,
  args: string[],
  peerName: string,
  peer: string[],
  input: Input,
): Row[] {
  return [
    versus(`${work}, packaged, Deno`, onDeno(...args), peerName, peer, input),
    versus(`${work}, packaged, Node`, onNode(...args), peerName, peer, input),
  ];
}

/** A warm start from JSR, beside Deno's own. */
function fromJsr(specifier: string, index: number): Row {
  const runs: Row["runs"] = async () => {
    jsrRuns ??= await firstRuns(jsrFolder, await one());
    const { place } = jsrRuns[index];
    return [[[...DENO, specifier], await one(), place], [
      [...DENO, "empty.js"],
      await one(),
      place,
    ]];
  };
  return { work: `One small exchange, \`${specifier}\``, peerName: "an empty script", runs };
}

function sinceCommit(commit: string, [work, args, input]: Job): Row {
  const runs: Row["runs"] = async () => [
    [source(...await args()), await input()],
    [[...DENO, "--allow-read", await checkout(commit), ...await args()], await input()],
  ];
  return { work, peerName: commit, runs };
}

/** A job beside converting 10,000 requests of `--trace` to `format`. */
function beside(format: string, [work, args, input]: Job): Row {
  const runs: Row["runs"] = async () => [
    [source(...await args()), await input()],
    [source("-f", format), await many()],
  ];
  return { work, peerName: `\`${format}\``, runs };
}

// Outside the project, where Deno would take the checkout for the package.
const jsrFolder = await Deno.makeTempDir();
addEventListener("unload", () => Deno.removeSync(jsrFolder, { recursive: true }));
let jsrRuns: FirstRun[] | undefined;

const one: Input = () => requests(1);
const many: Input = () => requests(10_000);
const tenths = (count: number): Promise<string> => requests(count * 10_000);
const RAW = ["--raw"];
const BODY = ["-f", "body"];
const PLAIN_JOBS: Job[] = [
  ["One small exchange", () => RAW, one],
  ["10,000 requests", () => RAW, many],
  ["64 MB download", () => RAW, () => download(64)],
];
const CONVERSIONS: Job[] = [
  ["10,000 requests to `ndjson`", () => ["-f", "ndjson"], many],
  ["10,000 requests to `har`", () => ["--har"], many],
  ["10,000 requests, `--trace-ascii`", () => RAW, () => requests(10_000, "--trace-ascii")],
  ["10,000 requests, `-v`", () => RAW, () => requests(10_000, "-v")],
];
const SUBCOMMANDS: Job[] = [
  ["`explain`, 10,000 requests", () => ["explain"], many],
  ["`redact`, 10,000 requests", () => ["redact"], many],
  ["`diff`, 10,000 requests", async () => ["diff", await many(), "-"], many],
  [
    "`validate --openapi`, 10,000 requests",
    async () => ["validate", "--openapi", await openApi(), "-"],
    many,
  ],
  ["`describe`, 10,000 requests", () => ["describe"], many],
];
const ROWS: Row[] = [
  ...SPECIFIERS.map(fromJsr),
  versus(
    "One small exchange, packaged, Node",
    onNode(...RAW),
    "`node -e 0`",
    ["node", "-e", "0"],
    one,
  ),
  ...packaged("One small exchange", RAW, "original", ORIGINAL, one),
  ...packaged("10,000 requests", RAW, "original", ORIGINAL, many),
  ...packaged("8 MB download", RAW, "original", ORIGINAL, () => download(8)),
  ...packaged("64 MB download to `body`", BODY, "`xxd -r`", XXD, () => download(64)),
  ...CONVERSIONS.map((job) => beside("raw", job)),
  scaling("640 MB download to `body`", source(...BODY), (count) => download(count * 64)),
  scaling("100,000 requests", source(...RAW), tenths),
  scaling("100,000 failed transfers", source(...RAW), (count) => failures(count * 10_000)),
  scaling(
    "100,000 failed transfers to `summary`",
    source("-f", "summary"),
    (count) => failures(count * 10_000),
  ),
  ...["raw", "pretty"].map((format) =>
    scaling(
      `A million events to \`${format}\``,
      source("-f", format),
      (count) => events(count * 100_000),
    )
  ),
  scaling("`redact`, 10,000 requests", source("redact"), (count) => requests(count * 1000)),
  ...SUBCOMMANDS.map((job) => beside("ndjson", job)),
  versus(
    "`explain`, 10,000 requests, half of them failing",
    source("explain"),
    "`ndjson`",
    source("-f", "ndjson"),
    () => halfFailing(10_000),
  ),
  {
    work: "`validate --openapi`, a large document, 100 requests",
    peerName: "`JSON.parse` and `ndjson`",
    runs: async () => [
      [source("validate", "--openapi", await largeOpenApi(), "-"), await requests(100)],
      [[...DENO, "-A", "scripts/bench/parse_document.ts", "-f", "ndjson"], await requests(100)],
    ],
  },
  versus("`validate`, 1,000 responses", validator("ours"), "Gavel", validator("gavel"), one),
];

const ratioText = (ratio: number): string =>
  ratio >= 1.5 ? `${ratio.toFixed(1)}× as fast` : `${(1 / ratio).toFixed(2)}× as long`;

const { values: { against }, positionals: [pattern = ""] } = parseArgs({
  args: Deno.args,
  options: { against: { type: "string" } },
  allowPositionals: true,
});
const rows = against
  ? [...PLAIN_JOBS, ...CONVERSIONS, ...SUBCOMMANDS].map((job) => sinceCommit(against, job))
  : ROWS;

await Deno.mkdir(FOLDER, { recursive: true });
if (
  !against && !new Deno.Command("node", { args: ["scripts/build_npm.mjs"] }).outputSync().success
) {
  throw new Error("Cannot build the package: run `deno task build:npm` to see why");
}
console.log("| Work | Ours | Peer | Ratio |\n| --- | --- | --- | --- |");
for (const row of rows.filter(({ work }) => new RegExp(pattern).test(work))) {
  const [ours, peer] = sideBySide(...await row.runs());
  const [oursText, peerText] = [ours, peer].map(({ seconds, megabytes }) =>
    `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`
  );
  const ratio = ratioText(peer.seconds / ours.seconds);
  console.log(`| ${row.work} | ${oursText} | ${row.peerName}: ${peerText} | ${ratio} |`);
}
if (jsrRuns) {
  console.log("\n| First run | Requests | Of those, to npm |\n| --- | --- | --- |");
  jsrRuns.forEach(({ requests, npmRequests }, index) =>
    console.log(`| \`${SPECIFIERS[index]}\` | ${requests} | ${npmRequests} |`)
  );
}
