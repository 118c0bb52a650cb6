import { isJsonObject, type JsonObject } from "../../core/json.ts";
import { pointerOf, valueAt } from "../../core/json_pointer.ts";
import { follow, type Located } from "../../openapi/document.ts";
import { SchemaError } from "../schema/schema_error.ts";

export function documentError(fault: string, pointer?: string): SchemaError {
  return new SchemaError(fault, pointer, "OpenAPI document");
}

/** An object of an OpenAPI document, with references followed. It is empty where there is none. */
export class Part {
  readonly value: JsonObject;
  readonly keys: string[];
  readonly pointer: string;
  readonly #document: JsonObject;
  readonly #parts = new Map<string, Part>();

  /** Throws where a reference leads nowhere. */
  constructor(document: JsonObject, start: Located = { value: document, pointer: "" }) {
    const place = follow(document, start);
    if (typeof place === "string") throw documentError(place, start.pointer);
    this.#document = document;
    this.pointer = place.pointer;
    // The keys of a list are its indices.
    this.value = isJsonObject(place.value)
      ? place.value
      : { ...Array.isArray(place.value) && place.value };
    this.keys = Object.keys(this.value);
  }

  has(key: string): boolean {
    return Object.hasOwn(this.value, key);
  }

  /** A member as it stands, which may be a reference. */
  raw(key: string): Located {
    return { value: valueAt(this.value, [key]), pointer: this.pointer + pointerOf([key]) };
  }

  at(key: string): Part {
    let part = this.#parts.get(key);
    if (!part) this.#parts.set(key, part = new Part(this.#document, this.raw(key)));
    return part;
  }

  /** The members of a list or a map. */
  all(key: string): Part[] {
    const owner = this.at(key);
    return owner.keys.map((name) => owner.at(name));
  }
}
