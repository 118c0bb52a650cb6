/** What the messages of all streams share. */

import { decodeBase64, encodeUtf8 } from "./bytes.ts";
import type { Exchange, HeaderList, StreamMessage } from "./exchange.ts";
import { headerTokens, mediaType } from "./headers.ts";

// Without it, millions of empty messages would pass under any limit.
const MESSAGE_OVERHEAD = 32;

/** Whether the server has switched to the WebSocket protocol. */
export function isWebSocket({ request, response }: Exchange): boolean {
  if (response?.status !== 101) return false;
  const granted = headerTokens(response.headers, "upgrade");
  return granted.length > 0 ? granted.includes("websocket") : asksForWebSocket(request?.headers);
}

export function asksForWebSocket(headers: HeaderList = []): boolean {
  return headerTokens(headers, "upgrade").includes("websocket");
}

/** The type of the messages that a body consists of, by its `Content-Type`. */
export function messageTypeOf(headers: HeaderList): "event" | "grpc" | undefined {
  const type = mediaType(headers);
  if (type === "text/event-stream") return "event";
  return /^application\/grpc(?:-web(?:-text)?)?(?:\+|$)/.test(type) ? "grpc" : undefined;
}

export function payloadOf({ text = "", base64 }: StreamMessage): Uint8Array {
  return base64 === undefined ? encodeUtf8(text) : decodeBase64(base64);
}

/** About how many bytes it takes to hold a message. */
export function heldSize({ text = "", base64 = "", event = "", id = "" }: StreamMessage): number {
  const payloadSize = text.length + Math.ceil(base64.length * 3 / 4);
  return MESSAGE_OVERHEAD + payloadSize + event.length + id.length;
}
