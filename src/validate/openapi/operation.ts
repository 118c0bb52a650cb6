import { cookiePairs, type Message, queryFields } from "../../core/content.ts";
import { type HttpRequest, type HttpResponse, leadsOn } from "../../core/exchange.ts";
import { headerValue, headerValues } from "../../core/headers.ts";
import { percentDecode } from "../../core/json_pointer.ts";
import { UNLOGGED } from "../evidence.ts";
import { failedField, fieldResult } from "../results.ts";
import type { FieldResult } from "../types.ts";
import { type BodyChecks, checkContent } from "./content.ts";
import { checkParameters, type Parameter, parameterOf } from "./parameters.ts";
import type { Part } from "./part.ts";
import type { Match, Route } from "./router.ts";
import { groupTexts } from "./styles.ts";

type Fields = Record<string, FieldResult>;
type Pairs = [name: string, text: string][];

// OpenAPI states these in other ways, and says to ignore a parameter of their name.
const STATED_ELSEWHERE = ["accept", "authorization", "content-type"];

const headerPairs = ({ headers }: Message): Pairs =>
  headers.map(([name, value]) => [name.toLowerCase(), value]);
const hasBody = ({ body }: Message): boolean => body.size > 0 || body.fidelity !== "exact";

/** For each place of a parameter: its field in a result, and the texts that a request has there. */
const PLACES: [string, string, (request: HttpRequest, match: Match) => Pairs][] = [
  ["path", "path", (_, { values }) => values],
  ["query", "query", ({ url }) => queryFields(url)],
  ["header", "requestHeaders", headerPairs],
  ["cookie", "cookies", ({ headers }) =>
    headerValues(headers, "cookie").flatMap(cookiePairs)
      .map(([name, value]) => [name, percentDecode(value)])],
];

/** Checks messages against one operation. */
export class OperationCheck {
  readonly #operation: Part;
  readonly #ignoredHeaders: string[];
  readonly #parameters: Parameter[][];
  readonly #headers = new Map<Part, Parameter[]>();

  constructor({ item, operation }: Route, ignoredHeaders: readonly string[]) {
    this.#operation = operation;
    this.#ignoredHeaders = [...STATED_ELSEWHERE, ...ignoredHeaders.map((it) => it.toLowerCase())];
    const parts = [...item.all("parameters"), ...operation.all("parameters")];
    this.#parameters = PLACES.map(([place]) => {
      const all = parts.filter(({ value }) => value.in === place)
        .map((part) => parameterOf(part, String(part.value.name), place));
      // The operation's own take the place of the path's.
      const byName = new Map(all.map((parameter) => [parameter.name, parameter]));
      return place === "header" ? this.#unignored([...byName.values()]) : [...byName.values()];
    });
  }

  /** The Response object for a status: its own, its class's or the default. */
  responseFor(status: number): Part | undefined {
    const responses = this.#operation.at("responses");
    const digit = String(status)[0];
    const key = [String(status), `${digit}XX`, `${digit}xx`, "default"].find((it) =>
      responses.has(it)
    );
    return key === undefined ? undefined : responses.at(key);
  }

  checkRequest(request: HttpRequest, match: Match, checks: BodyChecks): Fields {
    const fields: Fields = {};
    PLACES.forEach(([place, field, pairsOf], index) => {
      const parameters = this.#parameters[index];
      if (parameters.length === 0) return;
      if (request.fromCommand && (place === "header" || place === "cookie")) {
        if (!parameters.some(({ isRequired }) => isRequired)) return;
        fields[field] = failedField(
          "The log does not show the request's headers. Record it with --trace.",
        );
        return;
      }
      fields[field] = checkParameters(
        parameters,
        groupTexts(pairsOf(request, match)),
        checks.schemas,
      );
    });
    const documented = this.#operation.at("requestBody");
    const content = documented.at("content");
    if (content.keys.length === 0) return fields;
    const result = hasBody(request)
      ? checkContent(content, request, checks)
      : documented.value.required === true
      ? failedField("The operation requires a body, but the request has none.")
      : undefined;
    return result ? { ...fields, requestBody: result } : fields;
  }

  checkResponse(response: HttpResponse, method: string, checks: BodyChecks): Fields {
    const { status } = response;
    const documented = this.responseFor(status);
    const listed = this.#operation.at("responses").keys.filter((key) => !key.startsWith("x-"));
    const values = { expected: listed.join(", "), actual: String(status) };
    // From 3.1 on, an operation may leave its responses out.
    const errors = documented || listed.length === 0
      ? []
      : [{ message: `Expected status code '${listed.join("' or '")}', but got '${status}'.` }];
    const fields: Fields = { statusCode: fieldResult("text", values, errors) };
    if (!documented) return fields;
    const headers = this.#headersOf(documented);
    if (headers.length > 0) {
      fields.headers = checkParameters(headers, groupTexts(headerPairs(response)), checks.schemas);
    }
    const content = documented.at("content");
    const isBodiless = method === "HEAD" || status < 200 || [204, 205, 304].includes(status);
    if (isBodiless || content.keys.length === 0) return fields;
    const isUnlogged = leadsOn(status) && response.body.fidelity === "missing";
    if (isUnlogged && !checks.skipsBody) checks.warn(UNLOGGED);
    if (hasBody(response) || headerValue(response.headers, "content-type") !== undefined) {
      const skipsBody = checks.skipsBody || isUnlogged;
      const result = checkContent(content, response, { ...checks, skipsBody });
      if (result) fields.body = result;
    } else if (!checks.skipsBody && (status < 300 || status >= 400)) {
      fields.body = failedField(
        `Expected a body of '${content.keys.join("' or '")}', but got none.`,
      );
    }
    return fields;
  }

  #headersOf(response: Part): Parameter[] {
    if (!this.#headers.has(response)) {
      const headers = response.at("headers");
      const all = headers.keys.map((name) => parameterOf(headers.at(name), name, "header"));
      this.#headers.set(response, this.#unignored(all));
    }
    return this.#headers.get(response)!;
  }

  #unignored(headers: Parameter[]): Parameter[] {
    return headers.filter(({ name }) => !this.#ignoredHeaders.includes(name));
  }
}
