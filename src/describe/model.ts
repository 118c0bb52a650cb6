import { type Field, Fields } from "./fields.ts";
import { type Schema, Shape } from "./shape.ts";

/** The methods that OpenAPI 3.1 has a place for, in the order in which they are written. */
export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"];

/** The value under a key, which is added where it is new. */
export function entry<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, value = create());
  return value;
}

/** The bodies of one media type. */
export class Media {
  readonly json = new Shape();
  form: Fields | undefined;
  /** What the bodies were that are neither JSON nor a form. */
  other: "text" | "binary" | undefined;
  /** Null where the first body was no good as one. */
  example: unknown;

  merge(other: Media): void {
    this.json.merge(other.json);
    if (other.form) (this.form ??= new Fields()).merge(other.form);
    this.other ??= other.other;
    this.example ??= other.example;
  }

  /** Undefined where no body was seen exactly. */
  toSchema(): Schema | undefined {
    if (this.json.count > 0) return this.json.toSchema();
    if (this.form) return this.form.toSchema();
    return this.other && { type: "string", ...this.other === "binary" && { format: "binary" } };
  }
}

/** The requests of an operation, or its replies with one status. */
export class Payload {
  count = 0;
  withBody = 0;
  readonly headers = new Fields(true);
  readonly content = new Map<string, Media>();

  merge(other: Payload): void {
    this.count += other.count;
    this.withBody += other.withBody;
    this.headers.merge(other.headers);
    for (const [type, media] of other.content) {
      entry(this.content, type, () => new Media()).merge(media);
    }
  }
}

export class Operation {
  /** From a `Link` header. */
  title: string | undefined;
  readonly query = new Fields();
  readonly cookies = new Fields();
  readonly request = new Payload();
  readonly responses = new Map<number, Payload>();
  /** Each set of security schemes that was used, as their names with spaces between. */
  readonly security = new Set<string>();

  merge(other: Operation): void {
    this.title ??= other.title;
    this.query.merge(other.query);
    this.cookies.merge(other.cookies);
    this.request.merge(other.request);
    for (const [status, reply] of other.responses) {
      entry(this.responses, status, () => new Payload()).merge(reply);
    }
    for (const names of other.security) this.security.add(names);
  }
}

export interface Resource {
  /** The path, with `{}` for each parameter. */
  pattern: string;
  /** The parameters' names, where a template gave them. */
  names?: string[];
  parameters: Field[];
  operations: Map<string, Operation>;
}

export type SecurityScheme = { type: "http"; scheme: string } | {
  type: "apiKey";
  in: string;
  name: string;
};

/** The one model from which every output is written. */
export interface Api {
  title: string;
  servers: string[];
  /** By path template, sorted. */
  resources: [template: string, resource: Resource & { names: string[] }][];
  securitySchemes: Map<string, SecurityScheme>;
}

export function sortedOperations({ operations }: Resource): [method: string, Operation][] {
  return [...operations].sort(([a], [b]) => METHODS.indexOf(a) - METHODS.indexOf(b));
}

export function sortedResponses({ responses }: Operation): [status: number, Payload][] {
  return [...responses].sort(([a], [b]) => a - b);
}
