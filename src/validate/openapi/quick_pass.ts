import { type Schema, validate } from "@cfworker/json-schema";
import { isJsonObject, jsonType } from "../../core/json.ts";
import type { Lookup } from "../schema/references.ts";

type Test = (value: unknown) => boolean;

/** The keywords that are tested here, and those that assert nothing. */
const SIMPLE =
  /^(?:\$ref|type|properties|required|items|allOf|anyOf|title|description|examples?|default|deprecated|nullable|readOnly|writeOnly|discriminator|xml|externalDocs|x-.*)$/;

/**
 * Tells whether a value is valid, but not why. The library spends most of its time on the places
 * of faults that most values do not have, so the structure is walked here and it gets the rest.
 */
export class QuickPass {
  readonly #lookup: Lookup;
  readonly #tests = new Map<Schema | boolean, Test>();

  constructor(lookup: Lookup) {
    this.#lookup = lookup;
  }

  passes(value: unknown, schema: Schema | boolean): boolean {
    try {
      return this.#passes(value, schema);
    } catch (error) {
      // The full check has words for a stack that overflows, and for a key that is not Unicode.
      if (error instanceof RangeError || error instanceof URIError) return false;
      throw error;
    }
  }

  #passes(value: unknown, schema: Schema | boolean): boolean {
    let test = this.#tests.get(schema);
    if (!test) this.#tests.set(schema, test = this.#compile(schema));
    return test(value);
  }

  #compile(schema: Schema | boolean): Test {
    if (typeof schema === "boolean") return () => schema;
    const { $ref, type, properties = {}, required = [], items, allOf = [], anyOf } = schema;
    const isSimple = Object.keys(schema).every((key) =>
      SIMPLE.test(key) || schema[key] === undefined
    );
    if (!isSimple || Array.isArray(items)) {
      return (value) => validate(value, schema, "2020-12", this.#lookup).valid;
    }
    const types: string[] | undefined = type && [type].flat();
    const members = Object.entries(properties);
    const hasType: Test = (value) =>
      !types || types.includes(jsonType(value)) ||
      (Number.isInteger(value) && types.includes("integer"));
    const hasContent: Test = (value) =>
      Array.isArray(value)
        ? items === undefined || value.every((item) => this.#passes(item, items))
        : !isJsonObject(value) || (required.every((key) => Object.hasOwn(value, key)) &&
          members.every(([key, it]) => !Object.hasOwn(value, key) || this.#passes(value[key], it)));
    return (value) =>
      ($ref === undefined || this.#passes(value, this.#lookup[$ref])) &&
      hasType(value) && hasContent(value) && allOf.every((part) => this.#passes(value, part)) &&
      (anyOf?.some((part) => this.#passes(value, part)) ?? true);
  }
}
