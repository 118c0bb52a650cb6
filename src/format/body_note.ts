import type { Message } from "../core/content.ts";
import { mediaType } from "../core/headers.ts";

export const MISSING_BODY = "[body not shown in the trace]";

/** Names a body that is not text. */
export function binaryNote({ headers, body }: Message): string {
  const type = [mediaType(headers) || "binary data", body.coding && `still ${body.coding}-coded`];
  return `[${type.filter(Boolean).join(", ")}, ${body.size} bytes]`;
}
