import { Components, type Root } from "./components.ts";
import { type Api, type Media, sortedOperations, sortedResponses } from "./model.ts";
import { singular, subjectOf } from "./names.ts";
import type { Schema } from "./shape.ts";

export interface BodySchemas {
  /** The schema of each body that has one, with references to the components. */
  of: Map<Media, Schema>;
  components: Map<string, Schema>;
}

export function bodySchemas(
  api: Api,
  prefix: string,
  existing?: Record<string, unknown>,
): BodySchemas {
  const roots = new Map<Media, Root>();
  const add = (content: Map<string, Media>, hint: (schema: Schema) => string): void => {
    for (const media of content.values()) {
      const schema = media.toSchema();
      if (schema) roots.set(media, [schema, hint(schema)]);
    }
  };
  const operations = api.resources.flatMap(([template, resource]) =>
    sortedOperations(resource).map(([, operation]) => ({ subject: subjectOf(template), operation }))
  );
  // Replies come first, so that they get the plain names.
  for (const { subject, operation } of operations) {
    for (const [status, { content }] of sortedResponses(operation)) {
      add(
        content,
        ({ type }) => status >= 400 ? "error" : type === "array" ? subject : singular(subject),
      );
    }
  }
  for (const { subject, operation } of operations) {
    add(operation.request.content, () => `${singular(subject)} input`);
  }
  const components = new Components([...roots.values()], prefix, existing);
  const of = new Map([...roots].map(([media, root]) => [media, components.refer(...root)]));
  return { of, components: components.schemas };
}
