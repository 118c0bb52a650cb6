/** `deno task bench [REGEX]`: runs whole processes side by side, and prints a Markdown table. */

import { checkout, download, failures, FOLDER, openApi, requests } from "./inputs.ts";
import { type Run, sideBySide } from "./measure.ts";

const LAST_RELEASE = "cea2921";
const DENO = [Deno.execPath(), "run"];
const ORIGINAL = ["node", "node_modules/curl-trace-parser/bin/curl-trace-parser", "--raw"];
const XXD = ["xxd", "-r", "-", "/dev/null"];
const source = (...args: string[]): string[] => [...DENO, "--allow-read", "cli.ts", ...args];
const onNode = (...args: string[]): string[] => ["node", "dist/bin.js", ...args];
const onDeno = (...args: string[]): string[] => [...DENO, "-A", "dist/bin.js", ...args];
const validator = (name: string): string[] => [...DENO, "-A", "scripts/bench/validate.ts", name];

type Input = () => Promise<string>;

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

function sinceRelease(work: string, args: string[], input: Input): Row {
  const runs: Row["runs"] = async () => [
    [source(...args), await input()],
    [[...DENO, await checkout(LAST_RELEASE), ...args], await input()],
  ];
  return { work, peerName: LAST_RELEASE, runs };
}

/** A command on 10,000 requests, beside converting them. */
function besideNdjson(name: string, args: () => Promise<string[]> | string[]): Row {
  const runs: Row["runs"] = async () => [
    [source(...await args()), await many()],
    [source("-f", "ndjson"), await many()],
  ];
  return { work: `\`${name}\`, 10,000 requests`, peerName: "`ndjson`", runs };
}

const one: Input = () => requests(1);
const many: Input = () => requests(10_000);
const tenths = (count: number): Promise<string> => requests(count * 10_000);
const RAW = ["--raw"];
const BODY = ["-f", "body"];
const ROWS: Row[] = [
  versus(
    "One small exchange, packaged, Node",
    onNode(...RAW),
    "`node -e 0`",
    ["node", "-e", "0"],
    one,
  ),
  ...packaged("10,000 requests", RAW, "original", ORIGINAL, many),
  ...packaged("8 MB download", RAW, "original", ORIGINAL, () => download(8)),
  ...packaged("64 MB download to `body`", BODY, "`xxd -r`", XXD, () => download(64)),
  sinceRelease("One small exchange", RAW, one),
  sinceRelease("10,000 requests", RAW, many),
  sinceRelease("10,000 requests to `ndjson`", ["-f", "ndjson"], many),
  sinceRelease("10,000 requests to `har`", ["--har"], many),
  sinceRelease("10,000 requests, `--trace-ascii`", RAW, () => requests(10_000, "--trace-ascii")),
  sinceRelease("10,000 requests, `-v`", RAW, () => requests(10_000, "-v")),
  sinceRelease("64 MB download", RAW, () => download(64)),
  scaling("640 MB download to `body`", source(...BODY), (count) => download(count * 64)),
  scaling("100,000 requests", source(...RAW), tenths),
  scaling("100,000 failed transfers", source(...RAW), (count) => failures(count * 10_000)),
  scaling(
    "100,000 failed transfers to `summary`",
    source("-f", "summary"),
    (count) => failures(count * 10_000),
  ),
  besideNdjson("explain", () => ["explain"]),
  besideNdjson("redact", () => ["redact"]),
  scaling("`redact`, 10,000 requests", source("redact"), (count) => requests(count * 1000)),
  besideNdjson("diff", async () => ["diff", await many(), "-"]),
  besideNdjson("validate --openapi", async () => ["validate", "--openapi", await openApi(), "-"]),
  besideNdjson("describe", () => ["describe"]),
  versus("`validate`, 1,000 responses", validator("ours"), "Gavel", validator("gavel"), one),
];

const ratioText = (ratio: number): string =>
  ratio >= 1.5 ? `${ratio.toFixed(1)}× as fast` : `${(1 / ratio).toFixed(2)}× as long`;

await Deno.mkdir(FOLDER, { recursive: true });
if (!new Deno.Command("node", { args: ["scripts/build_npm.mjs"] }).outputSync().success) {
  throw new Error("Cannot build the package: run `deno task build:npm` to see why");
}
console.log("| Work | Ours | Peer | Ratio |\n| --- | --- | --- | --- |");
for (const row of ROWS.filter(({ work }) => new RegExp(Deno.args[0] ?? "").test(work))) {
  const [ours, peer] = sideBySide(...await row.runs());
  const [oursText, peerText] = [ours, peer].map(({ seconds, megabytes }) =>
    `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`
  );
  const ratio = ratioText(peer.seconds / ours.seconds);
  console.log(`| ${row.work} | ${oursText} | ${row.peerName}: ${peerText} | ${ratio} |`);
}
