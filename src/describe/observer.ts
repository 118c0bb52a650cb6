import { cookiePairs, queryFields } from "../core/content.ts";
import type { Exchange, HttpRequest, HttpResponse } from "../core/exchange.ts";
import { isFieldName } from "../core/grammar.ts";
import { headerTokens, headerValues } from "../core/headers.ts";
import type { Examples } from "./examples.ts";
import { Field, type MayShow } from "./fields.ts";
import { parseLinks } from "./links.ts";
import { type Api, entry, METHODS, Operation, Payload, type Resource } from "./model.ts";
import { cleanPath, type PathTemplate } from "./path_template.ts";
import { addBody } from "./payload.ts";
import { Resources } from "./resources.ts";
import { SecuritySchemes } from "./security.ts";

/** Headers about the transfer or the software, and those that OpenAPI states in another way. */
const TRANSPORT =
  /^(?:cache-control|expires|accept(?:-charset|-encoding|-ranges)?|access-control-.*|age|alt-svc|connection|content-(?:encoding|length|security-policy|type)|cookie|date|expect|host|http2-settings|keep-alive|pragma|proxy-.*|sec-.*|server|set-cookie|strict-transport-security|te|trailer|transfer-encoding|upgrade|user-agent|vary|via|x-(?:content-type-options|forwarded-.*|frame-options|powered-by|xss-protection))$/i;
const URL_PARTS = /^(https?:\/\/)(?:[^/?#]*@)?([\w.:[\]-]+)((?:\/[^?#]*)?)(?:[?#]|$)/;
const MAX_SERVERS = 100;
// Longer than servers accept. It bounds the cost of matching a path.
const MAX_PATH_LENGTH = 2000;

export interface ObserverOptions {
  templates: PathTemplate[];
  /** The paths of servers, such as `/v1`, which are no part of an operation's path. */
  serverPaths: string[];
  examples: Examples;
}

/** Merges exchanges into the model. It keeps nothing of an exchange but what is new in it. */
export class Observer {
  /** How often each kind of thing was left out. */
  readonly skipped = new Map<string, number>();
  readonly #options: ObserverOptions;
  readonly #resources: Resources;
  readonly #security: SecuritySchemes;
  readonly #servers = new Set<string>();
  readonly #mayShow: MayShow;

  constructor(options: ObserverOptions) {
    const { templates, examples } = options;
    this.#options = options;
    this.#mayShow = examples.mayShow;
    this.#resources = new Resources(templates, this.#mayShow);
    this.#security = new SecuritySchemes(examples.secrets);
  }

  add({ request, response, complete }: Exchange): void {
    if (!request) return this.#skip("an exchange: the trace starts after its request");
    if (!METHODS.includes(request.method)) {
      return this.#skip(
        `an exchange: ${
          request.method === "CONNECT"
            ? "it is a proxy's CONNECT"
            : "OpenAPI does not know its method"
        }`,
      );
    }
    if (!response) return this.#skip("an exchange: it got no reply");
    if (response.status < 100 || response.status > 599) {
      return this.#skip("an exchange: its status is not from 100 to 599");
    }
    const [, scheme, host, fullPath] = URL_PARTS.exec(request.url) ?? [];
    if (!host || fullPath.length > MAX_PATH_LENGTH) {
      return this.#skip("an exchange: its URL is malformed or too long");
    }
    const serverPath =
      this.#options.serverPaths.find((start) => `${fullPath}/`.startsWith(`${start}/`)) ?? "";
    if (this.#servers.size < MAX_SERVERS) this.#servers.add(scheme + host + serverPath);
    if (request.target === "*") return this.#addLinks(response);
    const resource = this.#resources.visit(cleanPath(fullPath.slice(serverPath.length)) || "/");
    for (const method of headerTokens(response.headers, "allow")) {
      announce(resource, method.toUpperCase());
    }
    // The server says that this operation does not exist.
    if (
      response.status === 405 && resource.operations.size > 0 &&
      !resource.operations.has(request.method)
    ) {
      return this.#skip("an exchange: its method is not allowed (405)");
    }
    const operation = entry(resource.operations, request.method, () => new Operation());
    this.#addRequest(operation, request, response);
    const reply = entry(operation.responses, response.status, () => new Payload());
    reply.headers.add(response.headers.filter(([name]) => isOwnHeader(name)), this.#mayShow);
    const reason = addBody(reply, response, complete, this.#options.examples);
    if (reason) this.#skip(`a response body: ${reason}`);
  }

  finish(title: string | undefined): Api {
    const servers = [...this.#servers].sort();
    return {
      title: title ?? (servers.length > 0 ? `${servers[0].split("/")[2]} API` : "API"),
      servers,
      resources: this.#resources.finish().filter(([, { operations }]) => operations.size > 0),
      securitySchemes: this.#security.byName,
    };
  }

  #addRequest(operation: Operation, request: HttpRequest, { status }: HttpResponse): void {
    const { secrets } = this.#options.examples;
    const schemes = new Set<string>();
    const parameters = (
      place: "header" | "query" | "cookie",
      pairs: [string, string][],
    ): [string, string][] =>
      pairs.filter(([name, value]) => {
        const scheme = this.#security.schemeOf(place, name, value);
        if (scheme) schemes.add(scheme);
        // A reply may repeat the credential, and only an operation's first replies become examples.
        if (scheme && !operation.responses.has(status)) secrets.rememberCredentials(value);
        return !scheme;
      });
    const { headers, url } = request;
    operation.request.headers.add(
      parameters("header", headers.filter(([name]) => isOwnHeader(name))),
      this.#mayShow,
    );
    operation.query.add(parameters("query", queryFields(url)), this.#mayShow);
    const cookies = parameters("cookie", headerValues(headers, "cookie").flatMap(cookiePairs));
    operation.cookies.add(cookies, (_, text) => this.#mayShow("cookie", text));
    if (schemes.size > 0 || (status !== 401 && status !== 403)) {
      operation.security.add([...schemes].sort().join(" "));
    }
    const reason = addBody(operation.request, request, true, this.#options.examples);
    if (reason) this.#skip(`a request body: ${reason}`);
  }

  #addLinks({ headers }: HttpResponse): void {
    const links = headerValues(headers, "link").flatMap(parseLinks);
    if (links.length === 0) {
      this.#skip("an exchange: it is OPTIONS *, and no Link in its reply has a method");
    }
    for (const { template, methods, title, queryNames } of links) {
      const resource = this.#resources.announce(template);
      for (const operation of methods.map((method) => announce(resource, method))) {
        if (!operation) continue;
        operation.title ??= title;
        for (const name of queryNames) entry(operation.query.byName, name, () => new Field());
      }
    }
  }

  #skip(what: string): void {
    this.skipped.set(what, (this.skipped.get(what) ?? 0) + 1);
  }
}

function isOwnHeader(name: string): boolean {
  return !TRANSPORT.test(name) && isFieldName(name);
}

function announce({ operations }: Resource, method: string): Operation | undefined {
  return METHODS.includes(method) ? entry(operations, method, () => new Operation()) : undefined;
}
