import { Document, isMap, isScalar, isSeq, parseDocument } from "yaml";
import { isJsonObject } from "../core/json.ts";

// Many tools still read YAML 1.1, in which `no` and `2024-01-01` are not strings.
const OPTIONS = { compat: "yaml-1.1", aliasDuplicateObjects: false } as const;

function print(document: Document): string {
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

export function toYaml(value: unknown): string {
  return print(new Document(value, OPTIONS));
}

/** A YAML or JSON text that can be written again with its comments and its order. */
export class YamlSource {
  readonly value: unknown;
  readonly #document: Document | undefined;

  constructor(text: string) {
    const document = parseDocument(text, { ...OPTIONS, merge: true });
    const [error] = document.errors;
    if (error) {
      throw new SyntaxError(
        `it is neither YAML nor JSON: ${error.message.split("\n")[0].replace(/:$/, "")}`,
      );
    }
    this.value = document.toJS();
    this.#document = text.trimStart().startsWith("{") ? undefined : document;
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
