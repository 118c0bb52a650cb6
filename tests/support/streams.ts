/** Writes the frames of streams, and the events of their logs. */

import { deflateSync } from "fflate";
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { connect, DONE, reply, request } from "./render.ts";

export const OPCODES = { more: 0, text: 1, binary: 2, close: 8, ping: 9, pong: 10 };

/** `mask` is four bytes. `width` forces the length into 2 or 8 extra bytes. */
export function wsFrame(type, content, { isFinal = true, bits = 0, mask, width = 0 } = {}) {
  const payload = Buffer.from(content);
  const size = Math.max(width, payload.length > 0xffff ? 8 : payload.length > 125 ? 2 : 0);
  const length = Buffer.alloc(8);
  length.writeBigUInt64BE(BigInt(payload.length));
  return Buffer.concat([
    Buffer.of(
      (isFinal ? 0x80 : 0) | bits | (OPCODES[type] ?? type),
      (mask ? 0x80 : 0) | ({ 2: 126, 8: 127 }[size] ?? payload.length),
    ),
    length.subarray(8 - size),
    Buffer.from(mask ?? []),
    payload.map((byte, index) => byte ^ (mask?.[index % 4] ?? 0)),
  ]);
}

/** A payload of `permessage-deflate` that may refer to `history`, which Deno's zlib would ignore. */
export function deflated(content, history = "") {
  const [bytes, dictionary] = [Buffer.from(content), Buffer.from(history)];
  return history.length > 0
    ? Buffer.concat([deflateSync(bytes, { dictionary }), Buffer.of(0)])
    : zlib.deflateRawSync(bytes, { finishFlush: zlib.constants.Z_SYNC_FLUSH }).subarray(0, -4);
}

export const closing = (code, reason = "") =>
  Buffer.concat([Buffer.of(code >> 8, code), Buffer.from(reason)]);

export function grpcFrame(flags, content) {
  const header = Buffer.of(flags, 0, 0, 0, 0);
  header.writeUInt32BE(Buffer.from(content).length, 1);
  return Buffer.concat([header, Buffer.from(content)]);
}

export const sent = (content) => [">", "data", content];
export const received = (content) => ["<", "data", content];

export const webSocket = (blocks, ...headers) => [
  ...connect(),
  ...request("GET /ws", "Upgrade: websocket"),
  ...reply("101 Switching Protocols", "Upgrade: websocket", ...headers),
  ...blocks,
  ["info", "Closing connection 0"],
];

export const eventStream = (blocks, ...headers) => [
  ...connect(),
  ...request("GET /events"),
  ...reply("200 OK", "Content-Type: text/event-stream", ...headers),
  ...blocks.map(received),
  DONE,
];

/** `ask` and `answer` are lists of blocks. */
export function grpcCall(
  ask,
  answer,
  { type = "application/grpc", headers = [], trailers = [] } = {},
) {
  const length = Buffer.concat(ask.map((block) => Buffer.from(block))).length;
  return [
    ...connect(),
    ...request("POST /a.B/C", `Content-Type: ${type}`, `Content-Length: ${length}`, ...headers),
    ...ask.map(sent),
    ...reply("200 OK", `Content-Type: ${type}`, ...headers),
    ...answer.map(received),
    ...trailers.map((field) => ["<", "header", `${field}\r\n`]),
    DONE,
  ];
}

export const withoutTimes = (messages) => messages.map(({ at: _, ...rest }) => rest);
