import { type Exchange, exchangeLabel, leadsOn, SIDES } from "../core/exchange.ts";
import { Collector, type TransferHandler } from "../core/parts.ts";
import { type Problem, problem, wordsOf } from "../core/problems.ts";
import { SecretStore } from "../redact/store.ts";
import { LOSSY, UNLOGGED } from "../validate/evidence.ts";
import { type ExchangeChecks, validateExchange } from "../validate/exchange.ts";
import { failedField, validationResult } from "../validate/results.ts";
import { compileSchema } from "../validate/schema/compile.ts";
import { SchemaError } from "../validate/schema/schema_error.ts";
import type { ValidationResult } from "../validate/types.ts";
import { FAILED, Failure } from "./failure.ts";
import { type Arguments, COMMON_HELP, type Flags, SWITCH, VALUE } from "./flags.ts";
import { hideEnvironment } from "./host.ts";
import { readDocument, TraceInput } from "./input.ts";
import { parseOptions } from "./options.ts";
import { fileRoles } from "./validate_roles.ts";
import { type Recheck, ValidationReport } from "./validation_report.ts";

export const flags: Flags = {
  "openapi": VALUE,
  "server": VALUE,
  "schema": VALUE,
  "strict": SWITCH,
  "ignore-header": VALUE,
  "ignore-bodies": SWITCH,
  "json": SWITCH,
  "no-redact": SWITCH,
};

export const help = `Checks exchanges against expected ones, a JSON Schema or an OpenAPI document.

Usage:
  curl-trace-parser validate [options] EXPECTED [ACTUAL]
  curl-trace-parser validate [options] --schema FILE [EXPECTED ACTUAL]
  curl-trace-parser validate [options] --openapi FILE [LOG...]

ACTUAL and LOG are standard input where they are left out or given as -.

Examples:
  curl -s --trace - https://example.com/api | curl-trace-parser --redact > expected
  curl -s --trace - https://example.com/api | curl-trace-parser validate --strict expected
  curl-trace-parser validate --schema order.json < order.trace
  curl-trace-parser validate --openapi openapi.yaml *.trace

Checking:
      --strict             also check the type of each JSON value, and every item of an array
      --schema FILE        check response bodies against a JSON Schema
      --openapi FILE       check requests and responses against an OpenAPI 3 document
      --server URL         with --openapi: use this URL or base path in place of its servers
      --ignore-header NAME leave this header out; may be repeated
      --ignore-bodies      check all but the bodies, as for curl -v

Reporting:
      --json               print the result as JSON
      --no-redact          show secrets

${COMMON_HELP}
Exit status: 0 valid, 1 not valid, 2 wrong usage, an unreadable file, or a faulty schema or document.
`;

const CONFLICTS = [["openapi", "schema"], ["ignore-bodies", "schema"]];
const NO_EXCHANGE = "There is no exchange to validate.";

function unpaired(expected: Exchange | undefined, actual: Exchange | undefined): ValidationResult {
  const values = {
    expected: expected && exchangeLabel(expected),
    actual: actual && exchangeLabel(actual),
  };
  const message = expected
    ? "This exchange was expected, but is missing."
    : "This exchange is extra: none was expected.";
  return validationResult({ exchange: failedField(message, values) });
}

class Validation {
  readonly #args: Arguments;
  readonly #input: TraceInput;
  readonly #report: ValidationReport;

  constructor(args: Arguments) {
    const secrets = args.has("no-redact") ? undefined : new SecretStore(args.all("redact-name"));
    this.#args = args;
    this.#input = new TraceInput(args, {
      secrets: secrets ?? "shown",
      holdsWarnings: true,
      onLoss: this.#noteLoss,
    });
    this.#report = new ValidationReport(args.has("json"), secrets);
  }

  async againstDocument(file: string): Promise<boolean> {
    const args = this.#args;
    hideEnvironment();
    const { Contract } = await import("../validate/openapi/contract.ts");
    const warnings: string[] = [];
    const contract = new Contract(readDocument(file), {
      ignoreHeaders: args.all("ignore-header"),
      ignoreBodies: args.has("ignore-bodies"),
      server: args.last("server"),
      onWarning: (message) => warnings.push(message),
    });
    try {
      await this.#read(args.files, (exchange) => {
        const result = contract.add(exchange);
        for (const message of warnings.splice(0)) this.#input.warn(message, exchange);
        if (result) this.#report.add(exchange, result, (hide) => contract.check(hide(exchange)));
      }, this.#noteFailure);
    } finally {
      this.#input.sayWarnings();
      if (!this.#report.isEmpty) this.#report.print(contract.coverage);
    }
    if (this.#report.isEmpty) throw new Failure(NO_EXCHANGE, FAILED);
    if (this.#input.emptyLogs > 0) {
      throw new Failure("A log holds no exchange to validate.", FAILED);
    }
    return this.#report.isValid;
  }

  async againstExpected(schemaFile: string | undefined): Promise<boolean> {
    const schema = schemaFile === undefined ? undefined : readDocument(schemaFile);
    if (schema !== undefined) compileSchema(schema);
    const files = await fileRoles(this.#args.files, schema !== undefined);
    const [expected, actual]: Exchange[][] = [[], []];
    const hasExpected = files.expected !== undefined;
    if (hasExpected) await this.#read([files.expected!], (it) => expected.push(it));
    const onTransfer = hasExpected ? undefined : this.#noteFailure;
    await this.#read([files.actual], (it) => actual.push(it), onTransfer);
    const count = Math.max(expected.length, actual.length);
    for (let index = 0; index < count; index++) {
      const [wanted, got] = [expected.at(index), actual.at(index)];
      if (got && (wanted || !hasExpected)) {
        this.#compare(wanted, got, schema, index === count - 1);
        continue;
      }
      const recheck: Recheck = (hide) => unpaired(wanted && hide(wanted), got && hide(got));
      this.#report.add(got ?? wanted!, unpaired(wanted, got), recheck);
    }
    this.#input.sayWarnings();
    if (this.#report.isEmpty) throw new Failure(NO_EXCHANGE, FAILED);
    this.#report.print();
    return this.#report.isValid;
  }

  #compare(
    wanted: Exchange | undefined,
    got: Exchange,
    schema: string | undefined,
    isLast: boolean,
  ): void {
    const ignoresBodies = this.#args.has("ignore-bodies");
    const onWarning = (message: string): void => this.#input.warn(message, got);
    // The body of a redirect or a challenge is not the API's, and curl 8 does not log it.
    const isStep = !isLast &&
      (leadsOn(got.response?.status ?? 0) || got.request?.method === "CONNECT");
    const isUnlogged = isStep &&
      [wanted, got].some((it) => it?.response?.body.fidelity === "missing");
    const checks: ExchangeChecks = {
      schema: isStep ? undefined : schema,
      strict: this.#args.has("strict"),
      ignoreHeaders: this.#args.all("ignore-header"),
      skipsRequestBody: ignoresBodies,
      skipsResponseBody: ignoresBodies || isUnlogged,
    };
    const result = validationResult(validateExchange(wanted, got, { ...checks, onWarning }));
    if (isUnlogged && !ignoresBodies) onWarning(UNLOGGED);
    const isLossy = [wanted, got].some((it) =>
      SIDES.some((side) => it?.[side]?.body.fidelity === "lossy")
    );
    if (isLossy && result.valid && !ignoresBodies) onWarning(LOSSY);
    const recheck: Recheck = (hide) =>
      validationResult(validateExchange(wanted && hide(wanted), hide(got), checks));
    this.#report.add(got, result, recheck);
  }

  /** What could not be read may have been the exchange that fails. */
  readonly #noteLoss = (loss: Problem, source: string): void => {
    const input = failedField(wordsOf({ ...loss, line: undefined }));
    this.#report.add(`line ${loss.line} of ${source}`, validationResult({ input }));
  };

  /** A URL for which curl gave up may have left no exchange that fails. */
  readonly #noteFailure: TransferHandler = ({ failure, url }, exchanges) => {
    if (!failure || exchanges.some(({ complete }) => !complete)) return;
    // `curl --fail` gives up on a status, which is judged with its exchange.
    if ((exchanges.at(-1)?.response?.status ?? 0) >= 400 && failure.stage === "http") return;
    const complete = failedField(wordsOf(problem("failed", failure.message, failure.client)));
    this.#report.add(url ?? `the transfer in line ${failure.line}`, validationResult({ complete }));
  };

  #read(
    files: string[],
    take: (exchange: Exchange) => void,
    onTransfer?: TransferHandler,
  ): Promise<void> {
    return this.#input.read(files, new Collector(take, parseOptions(this.#args), onTransfer));
  }
}

export async function run(args: Arguments): Promise<number> {
  const conflict = CONFLICTS.find((pair) => pair.every((flag) => args.has(flag)));
  if (conflict) throw new Failure(`--${conflict[0]} does not go with --${conflict[1]}.`);
  const [document, schema] = [args.last("openapi"), args.last("schema")];
  if (args.has("server") && document === undefined) throw new Failure("--server needs --openapi.");
  const validation = new Validation(args);
  try {
    const isValid = await (document === undefined
      ? validation.againstExpected(schema)
      : validation.againstDocument(document));
    return isValid ? 0 : FAILED;
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error;
    throw new Failure(`${document ?? schema}: ${error.message}`);
  }
}
