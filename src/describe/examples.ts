import { isJsonObject, parseJson } from "../core/json.ts";
import { redactText } from "../redact/redact_text.ts";
import { Secrets } from "../redact/secrets.ts";
import type { MayShow } from "./fields.ts";

const MAX_ITEMS = 2;
const MAX_LENGTH = 4000;

/** Decides what of the traffic may be shown as an example. */
export class Examples {
  readonly secrets: Secrets;
  readonly #redacts: boolean;

  constructor(redacts: boolean, names: readonly string[]) {
    this.secrets = new Secrets(names);
    this.#redacts = redacts;
  }

  readonly mayShow: MayShow = (name, text) =>
    !this.#redacts || (!this.secrets.isSecretParameter(name) && this.#clean(text) === text);

  /** A short, redacted copy of a JSON body; null where it is no good as an example. */
  ofJson(value: unknown): unknown {
    const short = shorten(value);
    const text = JSON.stringify(short);
    // Tools follow a `$ref` wherever it stands.
    if (text.length > MAX_LENGTH || text.includes('"$ref"')) return null;
    return this.#redacts
      ? keepTypes(short, parseJson(this.#clean(`[{"":${text}}]`).slice(5, -2)) ?? null)
      : short;
  }

  #clean(text: string): string {
    return this.secrets.sweep(redactText(text, this.secrets));
  }
}

function mapMembers(value: unknown, map: (member: unknown, key: string) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item, index) => map(item, String(index)));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, map(member, key)]));
}

function shorten(value: unknown): unknown {
  return mapMembers(Array.isArray(value) ? value.slice(0, MAX_ITEMS) : value, shorten);
}

/** A placeholder is a string, which would not fit the schema of a number. */
function keepTypes(original: unknown, redacted: unknown): unknown {
  if (typeof original === "number" && typeof redacted === "string") return 0;
  return mapMembers(
    redacted,
    (member, key) => keepTypes((original as Record<string, unknown> | undefined)?.[key], member),
  );
}
