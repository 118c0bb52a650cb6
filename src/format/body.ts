import { type OpenWriter, streamingWriter } from "./writer.ts";

/** The decoded response bodies, with nothing between them. */
export const open: OpenWriter = (output) =>
  streamingWriter({
    wants: "content",
    write(part) {
      if (part.kind === "body" && part.side === "response") output.bytes(part.bytes);
    },
  });
