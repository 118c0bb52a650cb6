import { parseJson } from "../core/json.ts";
import { pointerOf } from "../core/json_pointer.ts";
import { jsonTokens } from "../core/json_tokens.ts";
import { type Change, changeOf } from "./change.ts";

interface Container {
  text: string;
  start: number;
  members: Map<string, JsonTree>;
}

/** A plain value is held as it is written, since `JSON.parse` would round a long id. */
export type JsonTree = string | Container;

/** Undefined where the text is not JSON, or has a key twice, of which a reader may take either. */
export function readJsonTree(json: string): JsonTree | undefined {
  if (parseJson(json) === undefined) return undefined;
  const open: Container[] = [{ text: "", start: 0, members: new Map() }];
  let key: string | undefined;
  for (const { kind, text, start } of jsonTokens(json)) {
    const parent = open.at(-1)!;
    if (kind === "key") {
      key = JSON.parse(text) as string;
      if (parent.members.has(key)) return undefined;
    } else if (text === "}" || text === "]") {
      parent.text = json.slice(open.pop()!.start, start + 1);
    } else if (text !== "," && text !== ":") {
      const value = kind === "punctuation"
        ? { text, start, members: new Map() }
        : kind === "string" && text.includes("\\")
        ? JSON.stringify(JSON.parse(text))
        : text;
      parent.members.set(key ?? String(parent.members.size), value);
      if (typeof value !== "string") open.push(value);
      key = undefined;
    }
  }
  return open[0].members.get("0");
}

/** Gives JSON back the white space that `--trace-ascii` shows as dots. */
export function undot(json: string): string {
  return Array.from(
    jsonTokens(json),
    ({ kind, text }) => kind === "word" ? text.replace(/^\.+|(?<!\.)\.+$/g, "") : text,
  ).join("");
}

function written(value: JsonTree | undefined): string | undefined {
  return typeof value === "object" ? undot(value.text) : value;
}

/** The changes by JSON Pointer, in the order of the first text. */
export function compareJson(a: JsonTree, b: JsonTree): Change[] {
  const changes: Change[] = [];
  const pending: [string, JsonTree | undefined, JsonTree | undefined][] = [["", a, b]];
  while (pending.length > 0) {
    const [pointer, a, b] = pending.pop()!;
    if (typeof a !== "object" || typeof b !== "object" || a.text[0] !== b.text[0]) {
      changes.push(...changeOf(written(a), written(b), pointer || undefined));
      continue;
    }
    for (const key of [...new Set([...a.members.keys(), ...b.members.keys()])].reverse()) {
      const [inA, inB] = [a.members.get(key), b.members.get(key)];
      if (inA !== inB) pending.push([pointer + pointerOf([key]), inA, inB]);
    }
  }
  return changes;
}
