export type IdentifierKind = "number" | "uuid" | "date" | "hash";

/** Whether a path segment or a JSON key stands for one of many things, and so is no name. */
export function identifierKind(text: string): IdentifierKind | undefined {
  if (!/\d/.test(text)) return undefined;
  if (/^\d+$/.test(text)) return "number";
  if (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) return "uuid";
  if (/^\d{4}-\d\d-\d\d(?:T[\d:.%A+Z-]+)?$/.test(text)) return "date";
  if (/^[\da-f]{7,}$/i.test(text)) return "hash";
  // A long token in which digits and letters keep changing places, unlike `oauth2Callback`.
  return text.length >= 16 && /^[\w-]+$/.test(text) && text.split(/\d[a-z]/i).length > 3
    ? "hash"
    : undefined;
}
