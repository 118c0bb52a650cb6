import { formFields } from "../core/content.ts";
import { Field, type MayShow } from "./fields.ts";
import { identifierKind } from "./identifier.ts";
import { type Api, entry, Operation, type Resource } from "./model.ts";
import { camelCase, freeName, singular, subjectOf } from "./names.ts";
import { fillPattern, PathTemplate } from "./path_template.ts";

// No API has more fixed names than this in one place, so they are values, such as user names.
const MAX_SIBLINGS = 100;

/** Finds the resource of each path: by a template where one fits, else by a guess. */
export class Resources {
  readonly #byPattern = new Map<string, Resource>();
  readonly #templates: PathTemplate[];
  readonly #announced: PathTemplate[] = [];
  /** The literal segments after each start of a pattern; null once they were too many. */
  readonly #siblings = new Map<string, Set<string> | null>();
  readonly #mayShow: MayShow;

  /** Of templates with as many parameters, the earlier wins. */
  constructor(templates: PathTemplate[], mayShow: MayShow) {
    this.#templates = templates.toSorted((a, b) => a.names.length - b.names.length);
    this.#mayShow = mayShow;
  }

  /** The resource of a clean path, with the path's parameters added to it. */
  visit(path: string): Resource {
    for (const template of this.#templates) {
      const values = template.match(path);
      if (values) return this.#record(this.#resource(template.pattern, template.names), values);
    }
    const values: string[] = [];
    let pattern = "";
    for (const segment of path.split("/").slice(1)) {
      const [, stem, extension = ""] = /^(.*?)(\.[a-z]{2,5})?$/.exec(segment)!;
      const isId = identifierKind(stem) !== undefined;
      const isValue = isId || (segment !== "" && this.#isOneOfMany(pattern, segment));
      if (isValue) values.push(isId ? stem : segment);
      pattern += isValue ? `/{}${isId ? extension : ""}` : `/${segment}`;
    }
    return this.#record(this.#resource(pattern), values);
  }

  /** The resource of a template that the server has named. */
  announce(template: PathTemplate): Resource {
    if (!this.#byPattern.get(template.pattern)?.names) this.#announced.push(template);
    return this.#resource(template.pattern, template.names);
  }

  /** All resources, by their templates. */
  finish(): Api["resources"] {
    for (const resource of [...this.#byPattern.values()]) {
      const template = resource.names
        ? undefined
        : this.#announced.find((it) => it.match(resource.pattern));
      if (template) this.#move(resource, template, template.names);
    }
    return [...this.#byPattern.values()].map((resource): Api["resources"][number] => {
      const names = resource.names ?? guessNames(resource);
      return [fillPattern(resource.pattern, names), { ...resource, names }];
    }).sort(([a], [b]) => a < b ? -1 : 1);
  }

  #resource(pattern: string, names?: string[]): Resource {
    const resource = entry(this.#byPattern, pattern, (): Resource => ({
      pattern,
      parameters: pattern.split("{}").slice(1).map(() => new Field()),
      operations: new Map(),
    }));
    resource.names ??= names;
    return resource;
  }

  #record(resource: Resource, values: string[]): Resource {
    values.forEach((value, index) => this.#addValue(resource, index, value));
    return resource;
  }

  #addValue({ pattern, parameters, names }: Resource, index: number, encoded: string): void {
    const value = encoded.includes("%")
      ? formFields(`=${encoded.replaceAll("+", "%2B").replaceAll("&", "%26")}`)[0][1]
      : encoded;
    const field = parameters[index];
    field.add(value);
    if (!field.lacksExample) return;
    // A hash in a path may be a token.
    const name = identifierKind(value) === "hash"
      ? "token"
      : names?.[index] ?? singular(collectionOf(pattern, index));
    field.offerExample(this.#mayShow(name, value) ? value : "");
  }

  #isOneOfMany(start: string, segment: string): boolean {
    const siblings = entry(this.#siblings, start, () => new Set<string>());
    if (siblings === null) return true;
    if (siblings.add(segment).size <= MAX_SIBLINGS) return false;
    this.#siblings.set(start, null);
    for (const resource of [...this.#byPattern.values()]) {
      if (resource.names || !resource.pattern.startsWith(`${start}/`)) continue;
      const [name, ...rest] = resource.pattern.slice(start.length + 1).split("/");
      if (siblings.has(name)) {
        this.#move(resource, new PathTemplate([start, "{}", ...rest].join("/")));
      }
    }
    return true;
  }

  /** Merges a resource into that of a template which covers it. */
  #move(resource: Resource, template: PathTemplate, names?: string[]): void {
    this.#byPattern.delete(resource.pattern);
    const target = this.#resource(template.pattern, names);
    const fields = [...resource.parameters];
    template.match(resource.pattern)!.forEach((value, index) => {
      const field = value.includes("{}") ? fields.shift()! : undefined;
      if (value === "{}") target.parameters[index].merge(field!);
      else if (field) target.parameters[index].add("");
      else this.#addValue(target, index, value);
    });
    for (const [method, operation] of resource.operations) {
      entry(target.operations, method, () => new Operation()).merge(operation);
    }
  }
}

function collectionOf(pattern: string, index: number): string {
  const subject = subjectOf(pattern.split("{}").slice(0, index + 1).join("{}"));
  return /^v\d+$/.test(subject) ? "" : subject;
}

/** Each parameter is named after its collection: `/orders/{orderId}`. */
function guessNames({ pattern, parameters }: Resource): string[] {
  const names: string[] = [];
  parameters.forEach((field, index) => {
    const suffix = field.toSchema().format?.startsWith("date") ? "date" : "id";
    const name = camelCase(`${singular(collectionOf(pattern, index)).slice(0, 50)} ${suffix}`);
    names.push(freeName(name, (candidate) => names.includes(candidate)));
  });
  return names;
}
