/** What the head of a message says will follow. */

import type { HeaderList, ResponseHead } from "./exchange.ts";
import { contentLength, headerValue } from "./headers.ts";

/** The size of the content. The `Content-Length` of a coded body is not that. */
export function announcedSize(headers: HeaderList): number | undefined {
  return headerValue(headers, "content-encoding") ? undefined : contentLength(headers);
}

/** Where a redirect leads: an absolute URL, or else its `Location` as it is. */
export function redirectTarget(reply: ResponseHead, base: string | undefined): string | undefined {
  const isRedirect = reply.status >= 300 && reply.status < 400;
  const location = isRedirect ? headerValue(reply.headers, "location") : undefined;
  return location && URL.canParse(location, base) ? new URL(location, base).href : location;
}
