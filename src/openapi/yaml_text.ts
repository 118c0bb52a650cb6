import { Document, isMap, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { isJsonObject, looksLikeJson, parseJson } from "../core/json.ts";

// Many tools still read YAML 1.1, in which `no` and `2024-01-01` are not strings.
const OPTIONS = { compat: "yaml-1.1", aliasDuplicateObjects: false } as const;
// A real document uses one anchor more often than the parser's default of 100 allows.
const MAX_ALIAS_COUNT = 20_000;

function print(document: Document): string {
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

export function toYaml(value: unknown): string {
  return print(new Document(value, OPTIONS));
}

function parseYaml(text: string, maxMebibytes: number): Document {
  if (text.length > maxMebibytes * 1024 * 1024) {
    throw new SyntaxError(
      `it is YAML past the limit of ${maxMebibytes} MiB, or JSON with a syntax error`,
    );
  }
  const lineCounter = new LineCounter();
  // The parser's own search for repeated keys takes quadratic time.
  const document = parseDocument(text, { ...OPTIONS, merge: true, uniqueKeys: false, lineCounter });
  const [error] = document.errors;
  if (error) {
    throw new SyntaxError(
      `it is neither YAML nor JSON: ${error.message.split("\n")[0].replace(/:$/, "")}`,
    );
  }
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) {
          const { line } = lineCounter.linePos(key.range![0]);
          throw new SyntaxError(`the key "${key.value}" is repeated in line ${line}`);
        }
        seen.add(key.value);
      }
    },
  });
  return document;
}

/** A YAML or JSON text that can be written again with its comments and its order. */
export class YamlSource {
  readonly value: unknown;
  readonly #document: Document | undefined;

  constructor(text: string, maxYamlMebibytes: number) {
    this.value = looksLikeJson(text) ? parseJson(text) : undefined;
    if (this.value !== undefined) return;
    this.#document = parseYaml(text, maxYamlMebibytes);
    this.value = this.#document.toJS({ maxAliasCount: MAX_ALIAS_COUNT });
  }

  /** The text, with what was added to `value` since. */
  toYaml(): string {
    if (!this.#document) return toYaml(this.value);
    this.#addTo(this.#document.contents, this.value);
    return print(this.#document);
  }

  #addTo(node: unknown, value: unknown): void {
    const document = this.#document!;
    const wasEmpty = (isMap(node) || isSeq(node)) && node.items.length === 0;
    if (wasEmpty && Object.keys(value ?? {}).length > 0) node.flow = false;
    if (isSeq(node) && Array.isArray(value)) {
      value.forEach((item, index) =>
        index < node.items.length
          ? this.#addTo(node.items[index], item)
          : node.add(document.createNode(item))
      );
    } else if (isMap(node) && isJsonObject(value)) {
      const pairs = new Map(
        node.items.map((pair) => [isScalar(pair.key) ? String(pair.key.value) : "", pair]),
      );
      const inherited = node.items.some(({ key }) => isScalar(key) && key.source === "<<")
        ? node.toJS(document)
        : {};
      for (const [key, member] of Object.entries(value)) {
        const pair = pairs.get(key);
        if (!pair && !Object.hasOwn(inherited, key)) {
          node.items.push(document.createPair(key, member));
        } else if (pair && isScalar(pair.value) && pair.value.value === null && member !== null) {
          pair.value = document.createNode(member);
        } else if (pair) this.#addTo(pair.value, member);
      }
    }
  }
}
