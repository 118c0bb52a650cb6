import { METHODS } from "../../openapi/document.ts";
import {
  byPrecedence,
  PathTemplate,
  segmentsOf,
  withoutMatrix,
} from "../../openapi/path_template.ts";
import { Server, serversOf } from "../../openapi/servers.ts";
import type { Part } from "./part.ts";

/** One operation of the document. */
export interface Route {
  /** Such as `GET /orders/{id}`. */
  name: string;
  method: string;
  template: PathTemplate;
  servers: Server[];
  item: Part;
  operation: Part;
}

export interface Match {
  route: Route;
  /** The texts of the path's parameters, by name. */
  values: [name: string, text: string][];
}

const URL_PARTS = /^[^/]*\/\/(?:[^/?#]*@)?([^/?#]*)([^?#]*)/;

export function hostAndPath(url: string): [host: string, path: string] {
  const [, host = "", path] = URL_PARTS.exec(url) ?? [];
  return [host, path || "/"];
}

/** Finds the operation of a request. */
export class Router {
  /** In the order of the document. */
  readonly routes: Route[] = [];
  readonly #servers: Server[];
  /** The routes of each list of servers by their number of segments, the most concrete first. */
  readonly #tables = new Map<Server[], Route[][]>();

  /** `server` is a URL that takes the place of all in the document. */
  constructor(root: Part, server: string | undefined) {
    const own = ({ value }: Part): Server[] | undefined => server ? undefined : serversOf(value);
    const general = own(root) ?? [new Server(server ?? "/")];
    const paths = root.at("paths");
    for (const path of paths.keys.filter((key) => key.startsWith("/"))) {
      const item = paths.at(path);
      // Some documents tell the operations of one path apart by a fragment or a query.
      const template = new PathTemplate(path.replace(/[#?].*/s, ""));
      const inherited = own(item) ?? general;
      for (const method of METHODS.filter((it) => item.has(it.toLowerCase()))) {
        const operation = item.at(method.toLowerCase());
        const servers = own(operation) ?? inherited;
        this.routes.push({ name: `${method} ${path}`, method, template, servers, item, operation });
      }
    }
    for (const route of this.routes.toSorted((a, b) => byPrecedence(a.template, b.template))) {
      if (!this.#tables.has(route.servers)) this.#tables.set(route.servers, []);
      (this.#tables.get(route.servers)![route.template.segments.length] ??= []).push(route);
    }
    this.#servers = [...this.#tables.keys()].flat();
  }

  /** The operations of all methods that a URL fits, the most concrete first. */
  matches(url: string): Match[] {
    const [host, path] = hostAndPath(url);
    const plain = withoutMatrix(path);
    const matches = [
      ...plain === path ? [] : this.#match(host, path).filter(({ route }) => takesMatrix(route)),
      ...this.#match(host, plain),
    ];
    if (matches.length > 0) return matches;
    // Most servers take no notice of a closing slash.
    return this.#match(host, plain.endsWith("/") ? plain.slice(0, -1) : `${plain}/`);
  }

  /** The base paths of the servers that count for a URL, unless it is below one of them. */
  missedBasePaths(url: string): string[] {
    const [host, path] = hostAndPath(url);
    const bases = this.#servers.filter(this.#countsFor(host)).map(({ basePath }) => basePath);
    const isBelow = bases.some((base) => base.matchStart(segmentsOf(path)));
    return isBelow ? [] : [...new Set(bases.map(({ pattern }) => pattern))];
  }

  names(host: string): boolean {
    return this.#servers.some((server) => server.names(host));
  }

  /** A host that the document does not name, such as a test server's, stands for any. */
  #countsFor(host: string): (server: Server) => boolean {
    const isNamed = this.names(host);
    return (server) => !isNamed || server.isRelative || server.names(host);
  }

  #match(host: string, path: string): Match[] {
    const segments = segmentsOf(path);
    const counts = this.#countsFor(host);
    const matches: Match[] = [];
    for (const [servers, table] of this.#tables) {
      const bases = servers.filter((it) => counts(it) && it.basePath.matchStart(segments));
      for (const length of new Set(bases.map(({ basePath }) => basePath.segments.length))) {
        const rest = segments.length > length ? segments.slice(length) : [""];
        for (const route of table[rest.length] ?? []) {
          const texts = route.template.matchStart(rest);
          const values = texts?.map((
            text,
            at,
          ): [string, string] => [route.template.names[at], text]);
          if (values) matches.push({ route, values });
        }
      }
    }
    // A shorter template has the longer base path, which is concrete too.
    return matches.sort(({ route: { template: a } }, { route: { template: b } }) =>
      a.segments.length - b.segments.length || byPrecedence(a, b)
    );
  }
}

function takesMatrix({ template, item, operation }: Route): boolean {
  return template.pattern.includes(";") ||
    [item, operation].some((it) =>
      it.all("parameters").some(({ value }) => value.style === "matrix")
    );
}
