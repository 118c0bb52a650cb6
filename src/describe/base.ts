import { isJsonObject, type JsonObject } from "../core/json.ts";
import { PathTemplate } from "./path_template.ts";
import { YamlSource } from "./yaml_text.ts";

/** An OpenAPI 3 document that is added to. */
export interface Base {
  source: YamlSource;
  document: JsonObject;
  templates: PathTemplate[];
  serverPaths: string[];
}

export function objectAt(parent: JsonObject, key: string): JsonObject {
  const value = Object.hasOwn(parent, key) ? parent[key] : undefined;
  return isJsonObject(value) ? value : {};
}

export function listAt(parent: JsonObject, key: string): JsonObject[] {
  const value = parent[key];
  return Array.isArray(value) ? value.filter(isJsonObject) : [];
}

function versionFault({ openapi, swagger, swaggerVersion }: JsonObject): string | undefined {
  if (/^3\.\d/.test(String(openapi)) || openapi === 3) return undefined;
  const older = swagger ?? swaggerVersion;
  if (older !== undefined) {
    return `it is Swagger ${older === 2 ? "2.0" : older}; convert it to OpenAPI 3 first`;
  }
  return openapi === undefined
    ? 'it has no "openapi" version, so it is not OpenAPI 3'
    : `it is OpenAPI ${openapi}, not 3`;
}

export function readBase(text: string): Base {
  try {
    if (/^FORMAT: 1A/.test(text)) throw new TypeError("it is API Blueprint, not OpenAPI 3");
    const source = new YamlSource(text);
    const document = isJsonObject(source.value) ? source.value : {};
    const fault = versionFault(document);
    if (fault) throw new TypeError(fault);
    const serverPaths = listAt(document, "servers")
      .map(({ url }) => String(url).replace(/^[^/]*\/\/[^/]*/, "").replace(/\/$/, ""))
      .sort((a, b) => b.length - a.length);
    const templates = Object.keys(objectAt(document, "paths")).map((path) =>
      new PathTemplate(path)
    );
    return { source, document, serverPaths, templates: templates.filter(({ isValid }) => isValid) };
  } catch (error) {
    throw new TypeError(`Cannot add to the base document: ${(error as Error).message}`, {
      cause: error,
    });
  }
}
