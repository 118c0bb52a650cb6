import { decodeText } from "../../core/bytes.ts";
import { bodyText, FORM_TYPE, formFields, formParts, type Message } from "../../core/content.ts";
import { isJsonType, mediaType } from "../../core/headers.ts";
import { looksLikeJson } from "../../core/json.ts";
import { readBody } from "../body.ts";
import { LOSSY, LOST_BYTES, notCheckable, whyUnreadable } from "../evidence.ts";
import { failedField, fieldResult } from "../results.ts";
import type { FieldResult } from "../types.ts";
import { readAndCheck } from "./parameters.ts";
import type { Part } from "./part.ts";
import type { Schemas } from "./schemas.ts";
import { groupTexts } from "./styles.ts";

export interface BodyChecks {
  schemas: Schemas;
  /** Set where only the media type is checked. */
  skipsBody: boolean;
  warn(message: string): void;
}

const UNTYPED = "application/octet-stream";

/** The key of a Content object that fits a media type best: itself, then a range. */
function keyFor(content: Part, type: string): string | undefined {
  const [kind] = type.split("/");
  const ranges = [type, type.replace(/\/.*\+/, "/*+"), `${kind}/*`, "*/*"];
  const { keys } = content;
  const plain = keys.map((key) => key.split(";", 1)[0].trim().toLowerCase());
  return keys[ranges.map((range) => plain.indexOf(range)).find((index) => index >= 0) ?? -1];
}

/** Checks the media type and the body of a message. Undefined where there is nothing to check. */
export function checkContent(
  content: Part,
  message: Message,
  checks: BodyChecks,
): FieldResult | undefined {
  const type = mediaType(message.headers);
  const key = keyFor(content, type || UNTYPED);
  if (key === undefined) {
    const expected = content.keys.join("' or '");
    const got = type ? `'${type}'` : "no Content-Type";
    return failedField(`Expected media type '${expected}', but got ${got}.`);
  }
  const media = content.at(key);
  return checks.skipsBody || !media.has("schema")
    ? undefined
    : checkBody(media, message, type, checks);
}

function checkBody(
  media: Part,
  message: Message,
  type: string,
  { schemas, warn }: BodyChecks,
): FieldResult | undefined {
  const { body } = message;
  const schema = media.raw("schema");
  const outline = schemas.outline(schema);
  const isForm = type === FORM_TYPE || type === "multipart/form-data";
  if (!isJsonType(type) && !isForm) {
    if (!outline.isPlain && !outline.takesPlain) {
      return void warn(`the body is not checked, as ${type || UNTYPED} is neither JSON nor a form`);
    }
    // Any bytes are a file.
    if (!type.startsWith("text/")) return undefined;
  }
  const reason = whyUnreadable(body);
  if (reason) return notCheckable("actual", reason);
  const isLossy = body.fidelity === "lossy";
  if (isLossy) warn(LOSSY);
  const text = (bodyText(message) ?? decodeText(body.bytes)).replace(/^\ufeff/, "");
  const check = (value: unknown): FieldResult["errors"] =>
    schemas.check(schema, value, text.length);
  // `curl -d` calls JSON a form.
  if (isJsonType(type) || (type === FORM_TYPE && looksLikeJson(text))) {
    const contentType = isJsonType(type) ? type : "application/json";
    const { json, error } = readBody({ body: text, contentType }, "actual");
    if (json !== undefined) return fieldResult("json", { actual: text }, check(json));
    if (isLossy) return notCheckable("actual", LOST_BYTES);
    return failedField(error?.message ?? "The body is not JSON.", { actual: text });
  }
  if (!isForm) {
    const [, errors] = readAndCheck((reader) => reader.field([text], outline), check);
    return fieldResult("json", { actual: JSON.stringify(text) }, errors);
  }
  const fields = type === FORM_TYPE ? formFields(text) : multipartFields(message);
  if (!fields) {
    return isLossy
      ? notCheckable("actual", LOST_BYTES)
      : failedField("The body is not the multipart form that its header says.");
  }
  const texts = groupTexts(fields);
  const encoding = media.at("encoding");
  const [actual, errors] = readAndCheck(
    (reader) =>
      reader.form(texts, outline, (name) => encoding.has(name) ? encoding.at(name).value : {}),
    check,
  );
  return fieldResult("json", { actual }, errors);
}

function multipartFields(message: Message): [string, string][] | undefined {
  return formParts(message)?.map((part) => [part.name, bodyText(part) ?? "[binary data]"]);
}
