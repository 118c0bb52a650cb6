import { Components } from "./components.ts";
import type { Api } from "./model.ts";
import { Shape } from "./shape.ts";

/** All JSON response bodies, merged. */
export function responseShape(api: Api): Shape {
  const shape = new Shape();
  const operations = api.resources.flatMap(([, { operations }]) => [...operations.values()]);
  for (const { content } of operations.flatMap(({ responses }) => [...responses.values()])) {
    for (const media of content.values()) shape.merge(media.json);
  }
  return shape;
}

export function jsonSchemaDocument(shape: Shape): object {
  const schema = shape.toSchema();
  const components = new Components([[schema, "body"]], "#/$defs/");
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...components.refer(schema, "body"),
    ...components.schemas.size > 0 && { $defs: Object.fromEntries(components.schemas) },
  };
}
