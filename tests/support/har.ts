import assert from "node:assert/strict";
import { parseExchanges, toHar } from "../../mod.ts";

/** What HAR must keep of an exchange. */
function kept({ request, response, complete, error }) {
  const { interim: _, ...reply } = response ?? {};
  return { request, response: response && reply, complete, error };
}

export function assertSurvivesHar(exchanges, name) {
  assert.deepEqual(parseExchanges(toHar(exchanges)).map(kept), exchanges.map(kept), name);
}

export const fields = (object) => Object.entries(object).map(([name, value]) => ({ name, value }));

/** An entry as Chromium's developer tools write it. */
export function entry({ request = {}, response = {}, ...rest } = {}) {
  return {
    startedDateTime: "2024-03-01T12:00:00.250Z",
    time: 30,
    request: { method: "GET", url: "https://a.test/", httpVersion: "http/2.0", ...request },
    response: {
      status: 200,
      statusText: "",
      httpVersion: "http/2.0",
      content: { size: 0, mimeType: "x-unknown" },
      _error: null,
      ...response,
    },
    ...rest,
  };
}

export const har = (...entries) =>
  JSON.stringify({ log: { version: "1.2", creator: { name: "WebInspector" }, entries } }, null, 2);

/** A browser's request. `type` is Chromium's resource type, and `mime` that of a body without `json`. */
export function call(url, options = {}) {
  const { method = "GET", type, headers = {}, status = 200, json, sent } = options;
  const { mime = json === undefined ? undefined : "application/json" } = options;
  const text = options.text ?? JSON.stringify(json) ?? "";
  return entry({
    request: { method, url, headers: fields(headers), ...sent && { postData: { text: sent } } },
    response: {
      status,
      headers: fields({ ...mime && { "content-type": mime }, ...options.responseHeaders }),
      content: { size: new TextEncoder().encode(text).length, text },
    },
    _resourceType: type,
  });
}
