import type { HttpRequest } from "../core/exchange.ts";
import { headerValue, portOf } from "../core/headers.ts";
import type { Path } from "./route.ts";

const ABSOLUTE = /^([a-z][a-z\d+.-]*):\/\/([^/?#]*)/i;
const DEFAULT_PORTS: Record<string, string> = { http: ":80", https: ":443" };

function origin(scheme: string, authority: string): string {
  const port = DEFAULT_PORTS[scheme];
  return `${scheme}://${
    port && authority.endsWith(port) ? authority.slice(0, -port.length) : authority
  }`;
}

/** Sets the URL. The scheme is in no header: it follows from the lines about the connection. */
export function setUrl(request: HttpRequest, target: string, path: Path): void {
  const absolute = target[0] === "/" ? null : ABSOLUTE.exec(target);
  if (target[0] !== "/") request.target = target;
  if (absolute) {
    request.url = origin(absolute[1].toLowerCase(), absolute[2]) + target.slice(absolute[0].length);
  } else if (request.method === "CONNECT" && target[0] !== "/") {
    request.url = origin("http", target);
  } else {
    const authority = headerValue(request.headers, "host") || connectedAuthority(path);
    const [scheme, isCertain] = findScheme(request, authority, path);
    request.url = origin(scheme, authority) + (target[0] === "/" ? target : "");
    if (!isCertain) request.schemeGuessed = true;
    else if (request.schemeGuessed) delete request.schemeGuessed;
  }
}

function findScheme(request: HttpRequest, authority: string, path: Path): [string, boolean] {
  const { connection, scheme, isAmbiguous } = path;
  if (scheme === "http" || scheme === "https") return [scheme, true];
  if (connection?.isSecure) return ["https", !isAmbiguous];
  const namedPort = portOf(authority);
  if (!connection) {
    return [request.httpVersion >= "2" || namedPort === 443 ? "https" : "http", false];
  }
  if ((connection.tunnelPort ?? connection.port) !== 443) return ["http", !isAmbiguous];
  // Some TLS libraries log nothing, and authors delete the lines of those that do. But curl leaves
  // the scheme's own port out of `Host`, so one that stands there is not HTTPS's.
  const isPlain = namedPort !== undefined && headerValue(request.headers, "host") !== undefined;
  return [isPlain ? "http" : "https", false];
}

function connectedAuthority({ connection }: Path): string {
  const host = connection?.host ?? connection?.address;
  // A name that is reserved for not existing.
  if (host === undefined) return "unknown.invalid";
  const name = host.includes(":") ? `[${host}]` : host;
  return connection?.port ? `${name}:${connection.port}` : name;
}
