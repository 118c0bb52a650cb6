import { freeName, pascalCase, singular } from "./names.ts";
import type { Schema } from "./shape.ts";

/** A schema, and a word for what it describes. */
export type Root = [schema: Schema, hint: string];

// MSON reads these as its own types or keywords, in any letter case.
const RESERVED =
  /^(?:|\d.*|array|boolean|enum|number|object|string|items|members|properties|sample|default|include|optional|required|fixed|nullable)$/i;

/** The object that a schema describes, where it is one or null. */
function objectPart(schema: Schema): Schema | undefined {
  const isObject = [schema.type].flat().every((type) => type === "object" || type === "null");
  return isObject && schema.properties ? { ...schema, type: "object" } : undefined;
}

function children({ properties = {}, items, additionalProperties }: Schema): Schema[] {
  return [...Object.values(properties), items, additionalProperties].filter((it) =>
    it !== undefined
  );
}

/** Finds the objects that occur in more than one place, and names them. */
export class Components {
  readonly schemas = new Map<string, Schema>();
  readonly #prefix: string;
  readonly #existing: Record<string, unknown>;
  /** A short key for each distinct schema, so that comparing takes linear time. */
  readonly #keys = new Map<string, number>();
  readonly #keyOf = new WeakMap<Schema, number>();
  readonly #uses = new Map<number, number>();
  readonly #names = new Map<number, string>();

  /** `existing` are the components of a document that is being added to. */
  constructor(roots: Root[], prefix: string, existing: Record<string, unknown> = {}) {
    this.#prefix = prefix;
    this.#existing = existing;
    for (const [schema] of roots) this.#count(schema);
  }

  /** One of the roots, with references in place of its repeated objects. */
  refer(schema: Schema, hint: string): Schema {
    const object = objectPart(schema);
    const key = object && this.#key(object);
    if (key === undefined || this.#uses.get(key)! < 2) return this.#referInside(schema, hint);
    if (!this.#names.has(key)) this.#define(key, this.#referInside(object!, hint), hint);
    const reference = { $ref: this.#prefix + this.#names.get(key) };
    return schema.type === "object" ? reference : { anyOf: [reference, { type: "null" }] };
  }

  #referInside(schema: Schema, hint: string): Schema {
    const { properties, items, additionalProperties } = schema;
    return {
      ...schema,
      ...properties &&
        {
          properties: Object.fromEntries(
            Object.entries(properties).map(([key, member]) => [key, this.refer(member, key)]),
          ),
        },
      ...additionalProperties &&
        { additionalProperties: this.refer(additionalProperties, singular(hint)) },
      ...items && { items: this.refer(items, singular(hint)) },
    };
  }

  #define(key: number, schema: Schema, hint: string): void {
    const word = pascalCase(hint);
    const text = JSON.stringify(schema);
    const name = freeName(
      RESERVED.test(word) ? `${word.replace(/^\d+/, "")}Entity` : word,
      (name) =>
        this.schemas.has(name) ||
        (Object.hasOwn(this.#existing, name) && JSON.stringify(this.#existing[name]) !== text),
    );
    this.#names.set(key, name);
    this.schemas.set(name, schema);
  }

  #count(schema: Schema): void {
    const object = objectPart(schema);
    if (object) {
      const key = this.#key(object);
      this.#uses.set(key, (this.#uses.get(key) ?? 0) + 1);
      // What is inside a repeated object is written only once.
      if (this.#uses.get(key)! > 1) return;
    }
    for (const child of children(schema)) this.#count(child);
  }

  #key(schema: Schema): number {
    const known = this.#keyOf.get(schema);
    if (known !== undefined) return known;
    const { type, format, required = [], properties = {}, items, additionalProperties } = schema;
    const text = JSON.stringify([
      type,
      format,
      required.toSorted(),
      Object.keys(properties).sort().map((name) => [name, this.#key(properties[name])]),
      [items, additionalProperties].map((member) => member && this.#key(member)),
    ]);
    const key = this.#keys.get(text) ?? this.#keys.size;
    this.#keys.set(text, key);
    this.#keyOf.set(schema, key);
    return key;
  }
}
