import { type Exchange, exchangeLabel, leadsOn, SIDES } from "../core/exchange.ts";
import { Collector } from "../core/parts.ts";
import { validateExchange } from "../validate/exchange.ts";
import { fieldResult, validationResult } from "../validate/results.ts";
import { compileSchema } from "../validate/schema/compile.ts";
import type { ValidationResult } from "../validate/types.ts";
import { FAILED, Failure } from "./failure.ts";
import { type Arguments, COMMON_HELP, type Flags, SWITCH, VALUE } from "./flags.ts";
import { host } from "./host.ts";
import { EmptyInput, readDocument, TraceInput } from "./input.ts";
import { parseOptions } from "./options.ts";
import { openReport } from "./stdio.ts";
import { reportText } from "./validation_report.ts";

export const flags: Flags = {
  "schema": VALUE,
  "json": SWITCH,
  "ignore-bodies": SWITCH,
};

export const help = `Checks exchanges against expected ones. Both may be in any dialect.

Usage:
  curl-trace-parser validate [options] EXPECTED [ACTUAL]
  curl-trace-parser validate [options] --schema FILE [[EXPECTED] -]

ACTUAL is standard input by default. With --schema, a single file is ACTUAL unless
standard input holds a trace too.

Examples:
  curl -s --trace - https://example.com/api | curl-trace-parser > expected
  curl -s --trace - https://example.com/api | curl-trace-parser validate expected

Checking:
      --schema FILE        check response bodies against a JSON Schema
      --ignore-bodies      check all but the bodies, as for curl -v
      --json               print the result as JSON

${COMMON_HELP}
Exit status: 0 valid, 1 not valid, 2 wrong usage, an unreadable file or a faulty schema.
`;

function readSchema(file: string): string {
  const text = readDocument(file);
  try {
    compileSchema(text);
  } catch (error) {
    throw new Failure(`${file}: ${(error as Error).message}`);
  }
  return text;
}

function unpaired(expected: Exchange | undefined, actual: Exchange | undefined): ValidationResult {
  const values = {
    expected: expected && exchangeLabel(expected),
    actual: actual && exchangeLabel(actual),
  };
  const message = expected
    ? "This exchange was expected, but is missing."
    : "This exchange is extra: none was expected.";
  return validationResult({ exchange: fieldResult(null, values, [{ message }]) });
}

/** Reads the expected exchanges, where there are any, and the actual ones. */
async function readBoth(
  args: Arguments,
  input: TraceInput,
): Promise<[Exchange[] | undefined, Exchange[]]> {
  const read = async (file: string): Promise<Exchange[]> => {
    const exchanges: Exchange[] = [];
    await input.read(
      [file],
      new Collector((exchange) => exchanges.push(exchange), parseOptions(args)),
    );
    return exchanges;
  };
  const [first = "-", second] = args.files;
  const hasSchema = args.has("schema");
  if (args.files.length > 2 || (first === "-" && (second === "-" || (!second && !hasSchema)))) {
    throw new Failure(
      "Usage: curl-trace-parser validate EXPECTED [ACTUAL], or with --schema FILE. See --help.",
    );
  }
  if (!second && !hasSchema && host.stdin.isTerminal()) {
    throw new Failure("Name the ACTUAL file, or pipe a trace in.");
  }
  const exchanges = await read(first);
  if (second || !hasSchema) return [exchanges, await read(second ?? "-")];
  if (first === "-" || host.stdin.isTerminal()) return [undefined, exchanges];
  try {
    return [exchanges, await read("-")];
  } catch (error) {
    if (!(error instanceof EmptyInput)) throw error;
    input.warn(`standard input is empty, so ${first} itself is checked against the schema`);
    return [undefined, exchanges];
  }
}

export async function run(args: Arguments): Promise<number> {
  const schemaFile = args.last("schema");
  const schema = schemaFile === undefined ? undefined : readSchema(schemaFile);
  const ignoresBodies = args.has("ignore-bodies");
  if (ignoresBodies && schema) {
    throw new Failure("--ignore-bodies leaves --schema nothing to check.");
  }
  const input = new TraceInput(args);
  const [expected, actual] = await readBoth(args, input);
  const count = Math.max(expected?.length ?? 0, actual.length);
  if (count === 0) throw new Failure("There is no exchange to validate.", FAILED);

  const output = openReport();
  const results: ValidationResult[] = [];
  for (let index = 0; index < count; index++) {
    const [wanted, got] = [expected?.[index], actual.at(index)];
    const label = exchangeLabel(got ?? wanted!);
    // The body of a redirect or a challenge is not the API's, and curl 8 does not log it.
    const isStep = index < count - 1 &&
      (leadsOn(got?.response?.status ?? 0) || got?.request?.method === "CONNECT");
    const isUnlogged = isStep &&
      [wanted, got].some((it) => it?.response?.body.fidelity === "missing");
    const result = !got || (expected && !wanted)
      ? unpaired(wanted, got)
      : validationResult(validateExchange(wanted, got, {
        schema: isStep ? undefined : schema,
        skipsRequestBody: ignoresBodies,
        skipsResponseBody: ignoresBodies || isUnlogged,
      }));
    if (isUnlogged && !ignoresBodies) {
      input.warn(`${label}: the body is not checkable, as curl went on without logging it`);
    }
    const isLossy = [wanted, got].some((it) =>
      SIDES.some((side) => it?.[side]?.body.fidelity === "lossy")
    );
    if (isLossy && result.valid && !ignoresBodies) {
      input.warn(`${label}: a body is lossy, and is checked as the trace shows it`);
    }
    results.push(result);
    if (!args.has("json")) output.text(reportText(label, result));
  }
  const valid = results.every((result) => result.valid);
  const whole = count === 1 ? results[0] : { valid, exchanges: results };
  if (args.has("json")) output.text(`${JSON.stringify(whole, null, 2)}\n`);
  output.flush();
  return valid ? 0 : FAILED;
}
