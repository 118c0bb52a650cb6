import type { Exchange, HttpRequest } from "../../core/exchange.ts";
import { redirectTarget } from "../../core/headers.ts";
import type { JsonObject } from "../../core/json.ts";
import { asOpenApi, readSource } from "../../openapi/document.ts";
import { cutShort } from "../evidence.ts";
import { failedField, fieldResult, validationResult } from "../results.ts";
import type { ValidateOptions, ValidationResult } from "../types.ts";
import { OperationCheck } from "./operation.ts";
import { documentError, Part } from "./part.ts";
import { hostAndPath, type Match, type Route, Router } from "./router.ts";
import { Schemas } from "./schemas.ts";

// The parser takes about a second and 100 MB for each megabyte.
const MAX_YAML_MEBIBYTES = 16;

/** Options for checking against an OpenAPI document. */
export interface OpenApiOptions extends Pick<ValidateOptions, "ignoreHeaders"> {
  /** Whether to check all but the bodies, as for `curl -v`. Default: false. */
  ignoreBodies?: boolean;
  /** A URL or a base path that takes the place of the document's servers. Default: none. */
  server?: string;
  /** Called with what is not checked, and why. Default: nothing is called. */
  onWarning?: (message: string, exchange: Exchange) => void;
}

/** Which operations of a document the traffic called, each as `GET /orders/{id}`. */
export interface Coverage {
  /** Those that it called. */
  covered: string[];
  /** Those that it did not. */
  uncovered: string[];
}

const MAX_REDIRECTS = 1000;

function read(source: string | object): JsonObject {
  try {
    return asOpenApi(
      typeof source === "string" ? readSource(source, MAX_YAML_MEBIBYTES).value : source,
    );
  } catch (error) {
    throw documentError((error as Error).message);
  }
}

/** Checks exchanges against an OpenAPI document, one at a time. */
export class Contract {
  readonly #options: OpenApiOptions;
  readonly #router: Router;
  readonly #requestSchemas: Schemas;
  readonly #responseSchemas: Schemas;
  readonly #checks = new Map<Route, OperationCheck>();
  readonly #covered = new Set<Route>();
  /** The latest targets of redirects that lead out of the API. */
  readonly #departures = new Set<string>();

  /** Throws a `SchemaError` for a document that cannot be used. So do the methods, later. */
  constructor(source: string | object, options: OpenApiOptions) {
    const document = read(source);
    this.#options = options;
    this.#router = new Router(new Part(document), options.server);
    this.#requestSchemas = new Schemas(document, "readOnly");
    this.#responseSchemas = new Schemas(document, "writeOnly");
  }

  get coverage(): Coverage {
    const names = (isCovered: boolean): string[] =>
      this.#router.routes.filter((it) => this.#covered.has(it) === isCovered).map((it) => it.name);
    return { covered: names(true), uncovered: names(false) };
  }

  /** The verdict on the next exchange of the traffic; undefined where it is not with the API. */
  add(exchange: Exchange): ValidationResult | undefined {
    const { request, response } = exchange;
    const warn = (message: string): void => this.#options.onWarning?.(message, exchange);
    if (!request) return this.check(exchange);
    const isForProxy = request.method === "CONNECT" || response?.status === 407;
    // A proxy that refuses for good leaves the request without a reply.
    if (isForProxy && exchange.error === undefined) return undefined;
    const hasDeparted = this.#departures.delete(request.url);
    const match = this.#find(request);
    this.#noteRedirect(exchange, hasDeparted && !match);
    if (hasDeparted && !match && exchange.complete) {
      return void warn("it is not checked, as a redirect led out of the API");
    }
    if (match?.route.method === request.method) this.#covered.add(match.route);
    return this.#judge(exchange, match, warn);
  }

  /** The verdict on an exchange, which leaves no mark on the coverage. */
  check(exchange: Exchange): ValidationResult {
    return this.#judge(
      exchange,
      exchange.request ? this.#find(exchange.request) : undefined,
      () => {},
    );
  }

  #find({ method, url, target }: HttpRequest): Match | undefined {
    const matches = target === "*" ? [] : this.#router.matches(url);
    return matches.find(({ route }) => route.method === method) ??
      // HTTP says that HEAD is GET without the body.
      matches.find(({ route }) => method === "HEAD" && route.method === "GET");
  }

  #noteRedirect(exchange: Exchange, isOutside: boolean): void {
    const target = redirectTarget(exchange)?.href.replace(/#.*/, "");
    if (target === undefined) return;
    const [[host], [from]] = [hostAndPath(target), hostAndPath(exchange.request!.url)];
    const leaves = isOutside || (host !== from && !this.#router.names(host)) ||
      this.#router.missedBasePaths(target).length > 0;
    if (this.#departures.size >= MAX_REDIRECTS) this.#departures.clear();
    if (leaves) this.#departures.add(target);
  }

  #judge(
    exchange: Exchange,
    match: Match | undefined,
    warn: (message: string) => void,
  ): ValidationResult {
    const { request, response, complete } = exchange;
    const ending = !complete && { complete: cutShort(exchange) };
    if (!request || !match) {
      return validationResult({ operation: failedField(this.#whyUnknown(request)), ...ending });
    }
    const { route } = match;
    const { ignoreHeaders = [], ignoreBodies = false } = this.#options;
    if (!this.#checks.has(route)) this.#checks.set(route, new OperationCheck(route, ignoreHeaders));
    const check = this.#checks.get(route)!;
    const checks = { skipsBody: ignoreBodies || !complete, warn };
    // A test of how the API refuses a faulty request is no breach of the contract.
    const isRejected = response && response.status >= 400 && response.status < 500 &&
      check.responseFor(response.status);
    return validationResult({
      operation: fieldResult("text", { actual: route.name }, []),
      ...!isRejected &&
        check.checkRequest(request, match, { ...checks, schemas: this.#requestSchemas }),
      ...response &&
        check.checkResponse(response, request.method, {
          ...checks,
          schemas: this.#responseSchemas,
        }),
      ...ending,
    });
  }

  #whyUnknown(request: HttpRequest | null): string {
    if (!request) return "The trace starts after the request, so its operation is not known.";
    const methods = new Set(this.#router.matches(request.url).map(({ route }) => route.method));
    if (methods.size > 0 && request.target !== "*") {
      return `The document has no ${request.method} for this path, only ${
        [...methods].join(", ")
      }.`;
    }
    const bases = this.#router.missedBasePaths(request.url);
    return bases.length > 0
      ? `The document has no such path: those of its servers start with '${bases.join("' or '")}'.`
      : "The document has no such path.";
  }
}
