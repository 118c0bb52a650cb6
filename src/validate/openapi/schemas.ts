import type { Schema } from "@cfworker/json-schema";
import { isJsonObject, type JsonObject } from "../../core/json.ts";
import { pointerOf, valueAt } from "../../core/json_pointer.ts";
import { follow, isVersion30, type Located, objectAt, targetOf } from "../../openapi/document.ts";
import { isHidden } from "../../redact/placeholder.ts";
import { adaptStrings } from "../schema/adapt.ts";
import { findFaults } from "../schema/compile.ts";
import { lintKeywords } from "../schema/lint.ts";
import type { Lookup } from "../schema/references.ts";
import { ONE_SCHEMA, SCHEMA_LIST, SCHEMA_MAP } from "../schema/subschemas.ts";
import type { FieldError } from "../types.ts";
import { discriminatorOf, orNull, withPlainBounds } from "./dialect.ts";
import { Outline } from "./outline.ts";
import { documentError } from "./part.ts";
import { QuickPass } from "./quick_pass.ts";

type Ready = Schema | boolean;

/** What a schema needs to know of those that apply to the same value, and led to it. */
interface Context {
  outer: readonly JsonObject[];
  /** The properties that do not travel this way. */
  absent: ReadonlySet<string>;
}

const NEW_VALUE: Context = { outer: [], absent: new Set() };
const SAME_VALUE = ["allOf", "anyOf", "oneOf", "if", "then", "else", "dependentSchemas"];
// Alternatives that each recur take exponential time. Others need a few steps for each character.
const MAX_STEPS = 100_000;
const STEPS_PER_CHARACTER = 100;

/**
 * The schemas of a document, for requests or for responses. Each is prepared when a value first
 * reaches it, so a large document costs little, and a fault in it counts only where it matters.
 */
export class Schemas {
  readonly #document: JsonObject;
  /** The mark of the properties that must not be sent this way. */
  readonly #mark: "readOnly" | "writeOnly";
  readonly #deferred: (() => Ready)[] = [];
  readonly #prepared = new Map<unknown, Ready>();
  readonly #outlines = new Map<unknown, Outline>();
  #stepsLeft = 0;
  #pointer = "";
  readonly #lookup: Lookup = new Proxy({}, {
    get: (_, key) => {
      this.#step();
      return this.#deferred[Number(key)]();
    },
  });
  readonly #quick = new QuickPass(this.#lookup, () => this.#step());

  constructor(document: JsonObject, mark: "readOnly" | "writeOnly") {
    this.#document = document;
    this.#mark = mark;
  }

  /** `length` is that of the value's text. */
  check(schema: Located, value: unknown, length: number): FieldError[] {
    this.#stepsLeft = MAX_STEPS + STEPS_PER_CHARACTER * length;
    this.#pointer = schema.pointer;
    const ready = this.#ready(schema, NEW_VALUE);
    if (this.#quick.passes(value, ready)) return [];
    const errors = findFaults(value, ready, "2020-12", this.#lookup);
    // What a redacted log hides may have been anything.
    return errors.filter(({ location, message }) => {
      const found = location && valueAt(value, location.property);
      return typeof found !== "string" || !isHidden(found) || found === "*" ||
        message.includes(`is ${this.#mark}`);
    });
  }

  outline({ value }: Located): Outline {
    let outline = this.#outlines.get(value);
    if (!outline) this.#outlines.set(value, outline = new Outline(this.#document, [value]));
    return outline;
  }

  #step(): void {
    if (--this.#stepsLeft >= 0) return;
    const fault = "its references multiply, and checking one value would take too long";
    throw documentError(fault, this.#pointer);
  }

  #ready({ value, pointer }: Located, context: Context): Ready {
    if (typeof value === "boolean" || value === undefined) return value ?? true;
    if (!isJsonObject(value)) throw documentError("it is not a schema", pointer);
    if (context.outer.includes(value)) {
      // A `Cat` may extend a `Pet` that is one of `Cat` and `Dog`.
      if (context.outer.some(({ allOf }) => allOf)) return true;
      throw documentError("its references lead round in a circle", pointer);
    }
    if (context !== NEW_VALUE) return this.#prepare(value, pointer, context);
    let ready = this.#prepared.get(value);
    if (ready === undefined) {
      this.#prepared.set(value, ready = this.#prepare(value, pointer, context));
    }
    return ready;
  }

  /** A reference to what `make` gives on first use. */
  #defer(make: () => Ready): Schema {
    let ready: Ready | undefined;
    return { $ref: String(this.#deferred.push(() => ready ??= make()) - 1) };
  }

  #target(reference: string, pointer: string, context: Context): Ready {
    const target = targetOf(this.#document, reference);
    if (typeof target === "string") throw documentError(target, pointer);
    return this.#ready(target, context);
  }

  #prepare(source: JsonObject, pointer: string, { outer, absent }: Context): Ready {
    const { $ref, nullable } = source;
    // In 3.0 nothing beside a `$ref` counts.
    const isBare = typeof $ref === "string" &&
      (isVersion30(this.#document) || Object.keys(source).length === 1);
    if (isBare && nullable !== true && outer.length === 0) {
      const end = follow(this.#document, { value: source, pointer });
      if (typeof end === "string") throw documentError(end, pointer);
      return this.#ready(end, NEW_VALUE);
    }
    const schema = isBare ? { $ref } as JsonObject : withPlainBounds(source);
    lintKeywords(schema, "2020-12", pointer);
    adaptStrings(schema, pointer);
    if (schema.$dynamicRef ?? schema.$recursiveRef) {
      throw documentError("a dynamic reference is not supported; use $ref", pointer);
    }
    const context = {
      outer: [...outer, source],
      absent: new Set([...absent, ...this.outline({ value: source, pointer }).marked(this.#mark)]),
    };
    this.#deferSubschemas(schema, pointer, context);
    if (typeof $ref === "string") {
      schema.$ref = this.#defer(() => this.#target($ref, pointer, context)).$ref;
    }
    if (!isBare) this.#discriminate(schema, source, pointer, context);
    for (const name of context.absent) {
      if (Object.hasOwn(objectAt(schema, "properties"), name)) {
        schema.properties = { ...schema.properties as JsonObject, [name]: { type: this.#mark } };
      }
    }
    schema.required &&= (schema.required as string[]).filter((name) => !context.absent.has(name));
    return nullable === true ? orNull(schema) : schema;
  }

  #deferSubschemas(schema: JsonObject, pointer: string, context: Context): void {
    for (const [keyword, member] of Object.entries(schema)) {
      const defer = (value: unknown, ...keys: string[]): Ready => {
        const place = { value, pointer: pointer + pointerOf([keyword, ...keys]) };
        const inner = SAME_VALUE.includes(keyword) ? context : NEW_VALUE;
        return typeof value === "boolean" ? value : this.#defer(() => this.#ready(place, inner));
      };
      if (SCHEMA_LIST.includes(keyword) || (keyword === "items" && Array.isArray(member))) {
        schema[keyword] = (member as unknown[]).map((item, index) => defer(item, String(index)));
      } else if (ONE_SCHEMA.includes(keyword) || keyword === "items") {
        schema[keyword] = defer(member);
      } else if (SCHEMA_MAP.includes(keyword)) {
        schema[keyword] = Object.fromEntries(
          Object.entries(member as JsonObject).map(([name, item]) => [name, defer(item, name)]),
        );
      }
    }
    // No version of OpenAPI has this keyword, and the references in it would lead nowhere.
    delete schema.dependencies;
  }

  /** A known value of the discriminator picks the alternative, also where several would fit. */
  #discriminate(schema: JsonObject, source: JsonObject, pointer: string, context: Context): void {
    const { property = "", targets } = discriminatorOf(source) ?? {};
    if (!targets) return;
    const keyword = schema.oneOf ? "oneOf" : "anyOf";
    const isOneOf = (values: string[]): JsonObject => (
      { type: "object", required: [property], properties: { [property]: { enum: values } } }
    );
    schema.allOf = [
      ...schema.allOf as Ready[] ?? [],
      ...[...targets].map(([value, reference]) => ({
        if: isOneOf([value]),
        then: this.#defer(() => this.#target(reference, `${pointer}/discriminator`, context)),
      })),
      { if: isOneOf([...targets.keys()]), else: { [keyword]: schema[keyword] } },
    ];
    delete schema[keyword];
  }
}
