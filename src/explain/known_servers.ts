/** How common servers, gateways, CDNs, proxies and clouds mark the errors that they make themselves. */

/** One kind of error. All of its conditions must hold, and the first row that fits wins. */
export interface KnownError {
  /** Who answered. */
  by: string;
  /** Set where it is the end of the way, and not in front of another server. */
  isOrigin?: true;
  statuses?: number[];
  /** A pattern for the response's fields, which stand one a line, as `name: value`. */
  head?: RegExp;
  /** Words that the body must have. */
  words?: RegExp;
  /** Words of its own error page. A body without them was only passed on; no body leaves it open. */
  page?: RegExp;
  meaning: string;
  advice: string;
}

type Explanation = Pick<KnownError, "meaning" | "advice">;
type Signs = Omit<KnownError, "by" | keyof Explanation>;

const say = (meaning: string, advice: string): Explanation => ({ meaning, advice });
export const NO_RESPONSE: Explanation = say(
  "It could not get a response from the upstream server.",
  "Check that the upstream server is running, at the address and port that the gateway uses. The gateway's error log has the reason.",
);
export const TOO_SLOW: Explanation = say(
  "The upstream server did not respond in time.",
  "Find out why the upstream server is slow or unreachable, or raise the gateway's timeout.",
);
const NO_BACKEND = say(
  "The gateway has no healthy upstream server.",
  "Check that the upstream servers are running and pass their health checks.",
);
const NO_ROUTE = say(
  "It has no route for this host and path.",
  "Compare the Host header and the path with the gateway's routes.",
);
const BLOCKED = say(
  "A firewall rule or an access policy blocked the request before it reached the application.",
  "Ask the site's owner which rule matched. Give them the time and any request ID in the response.",
);
const BACKEND_TLS = say(
  "Its TLS connection to the upstream server failed.",
  "Check the upstream server's certificate, and that both sides agree on whether TLS is used.",
);

/** The rows of one product. `common` are the signs that all of them share. */
function rows(by: string, common: Signs, ...errors: [Signs, Explanation][]): KnownError[] {
  return errors.map(([signs, explanation]) => ({ by, ...common, ...signs, ...explanation }));
}

/** Exact words come first, as one layer often passes on the error of another under its own name. */
export const KNOWN_ERRORS: KnownError[] = [
  ...rows(
    "Envoy",
    {},
    [{ words: /^no healthy upstream/ }, NO_BACKEND],
    [{ words: /^upstream connect error.{0,200}TLS.error/ }, BACKEND_TLS],
    [
      { head: /^x-envoy-overloaded:/m },
      say(
        "The proxy's circuit breaker rejected the request.",
        "Send fewer requests at once, or raise the connection pool's limits.",
      ),
    ],
    [
      { words: /^upstream connect error/ },
      say(
        "The proxy could not connect to the upstream service, or the service reset the connection.",
        "Check that the service listens on the target port, and that the protocol and mutual TLS settings of both sides agree.",
      ),
    ],
    [{ words: /^(?:upstream request|stream) timeout/ }, TOO_SLOW],
    [
      { words: /^RBAC: access denied/ },
      say(
        "An authorization policy denied the request.",
        "Check the AuthorizationPolicy in Istio, or the RBAC filter, for this client and path.",
      ),
    ],
  ),
  ...rows(
    "HAProxy",
    {},
    [{ words: /No server is available to handle this request/ }, NO_BACKEND],
    [{ words: /The server returned an invalid or incomplete response/ }, NO_RESPONSE],
    [{ words: /The server didn't respond in time/ }, TOO_SLOW],
    [{ words: /Request forbidden by administrative rules/ }, BLOCKED],
  ),
  ...rows("Varnish", {}, [
    { words: /Backend fetch failed|Guru Me[dt]i[ta]/, statuses: [503] },
    NO_RESPONSE,
  ]),
  ...rows("The Kubernetes ingress", {}, [
    { words: /^default backend - 404|backend NotFound/ },
    NO_ROUTE,
  ]),
  ...rows("The OpenShift router", {}, [
    { words: /Application is not available/, statuses: [503] },
    NO_BACKEND,
  ]),
  ...rows(
    "The Kubernetes API server",
    { isOrigin: true },
    [
      { words: /"system:anonymous\\?"/, statuses: [403] },
      say(
        "It treated the request as anonymous.",
        "Send a service account's token or a client certificate.",
      ),
    ],
    [
      { words: /is forbidden: User /, statuses: [403] },
      say(
        "RBAC does not allow this user to do that.",
        "Bind a role with that verb and resource to the user. `kubectl auth can-i` tests it.",
      ),
    ],
    [{ words: /no endpoints available for service/ }, NO_BACKEND],
  ),
  ...rows(
    "The container registry",
    { isOrigin: true },
    [
      { words: /"(?:MANIFEST|NAME|BLOB)_UNKNOWN"/ },
      say(
        "It has no such repository, tag or digest.",
        "Check the name and the tag. An OCI image is also unknown to a request whose Accept lacks the OCI media types.",
      ),
    ],
    [
      { words: /"TOOMANYREQUESTS"/ },
      say(
        "The pull rate limit is used up.",
        "Log in to the registry, use a mirror, or wait.",
      ),
    ],
  ),
  ...rows(
    "Amazon API Gateway",
    {},
    [
      { head: /^x-amzn-errortype: MissingAuthenticationToken/m },
      say(
        "It gives this error for a path, method or stage that does not exist, as well as for a missing signature.",
        "Check the stage, the path and the method, and that the API was deployed.",
      ),
    ],
    [
      { head: /^x-amzn-errortype: Forbidden/m },
      say(
        "It rejected the request before it reached the application.",
        "Check the x-api-key header, the usage plan, the custom domain's mapping and any WAF rule.",
      ),
    ],
    [{ head: /^(?:x-amz-apigw-id|apigw-requestid):/m, statuses: [504] }, TOO_SLOW],
    [
      { head: /^x-amzn-errortype: InternalServerError/m, statuses: [502] },
      say(
        "The integration failed, or returned a malformed response.",
        "See the execution log. A Lambda proxy must return statusCode, and body as a string.",
      ),
    ],
  ),
  ...rows("AWS", { isOrigin: true }, [
    { head: /^x-amzn-errortype: (?:Throttl|TooManyRequests|LimitExceeded)/m },
    say("It throttled the request.", "Send requests less often, or ask for a higher quota."),
  ]),
  ...rows(
    "Amazon S3",
    { isOrigin: true, head: /^server: AmazonS3|^x-amz-request-id:/m },
    [
      { words: /<Code>AccessDenied</ },
      say(
        "It also denies access to a key that does not exist, unless the caller may list the bucket.",
        "Check the key, the bucket policy and Block Public Access.",
      ),
    ],
    [
      { words: /<Code>NoSuch(?:Key|Bucket)</ },
      say(
        "It has no such bucket or key.",
        "Check the bucket and the key, which is case-sensitive.",
      ),
    ],
  ),
  ...rows(
    "CloudFront",
    { head: /^server: CloudFront/m },
    [
      { statuses: [403] },
      say(
        "It rejected the request itself.",
        "Check that the distribution lists this host name and allows this method. A WAF rule, a country restriction or a missing signature has the same effect.",
      ),
    ],
    [{ statuses: [502] }, NO_RESPONSE],
    [{ statuses: [504] }, TOO_SLOW],
  ),
  ...rows(
    "The AWS load balancer",
    { head: /^server: awselb/m },
    [{ statuses: [403] }, BLOCKED],
    [{ statuses: [502] }, NO_RESPONSE],
    [
      { statuses: [503] },
      say(
        "The gateway's target group has no registered targets, or a listener rule has this fixed response.",
        "Check the listener rules and the target group.",
      ),
    ],
    [{ statuses: [504] }, TOO_SLOW],
  ),
  ...rows(
    "Cloudflare",
    { head: /^server: cloudflare|^cf-ray:/m },
    [
      { head: /^cf-mitigated: challenge/m },
      say(
        "It sent a challenge that only a browser can pass, so the request never reached the application.",
        "Ask the site's owner to exempt this client or path from the challenge, or use the site's API.",
      ),
    ],
    [
      { words: /error code:? 10(?:0[5-9]|1[02]|20)|you have been blocked|Attention Required!/i },
      BLOCKED,
    ],
    [
      { statuses: [520] },
      say(
        "The origin server sent an empty or invalid response.",
        "See the origin server's log, and check the size of its response headers.",
      ),
    ],
    [
      { statuses: [521, 522, 523] },
      say(
        "It could not connect to the origin server.",
        "Check that the origin server is running, that the DNS record has its address, and that its firewall allows Cloudflare's addresses.",
      ),
    ],
    [{ statuses: [524] }, TOO_SLOW],
    [{ statuses: [525, 526] }, BACKEND_TLS],
    [
      { statuses: [530] },
      say(
        "It could not find the origin server.",
        "Check the DNS record, and that any Cloudflare Tunnel is connected.",
      ),
    ],
  ),
  ...rows(
    "Google's front end",
    {},
    [{ words: /encountered a temporary error and could not complete your request/ }, NO_RESPONSE],
    [
      { words: /Your client does not have permission to get URL/ },
      say(
        "It denied access before the request reached the application.",
        "For Cloud Run or Cloud Functions, send an identity token of an account with the invoker role.",
      ),
    ],
  ),
  ...rows(
    "Azure Application Gateway",
    { head: /^server: Microsoft-Azure-Application-Gateway/m },
    [{ statuses: [403] }, BLOCKED],
    [
      { statuses: [502] },
      say(
        NO_RESPONSE.meaning,
        "Check Backend health for the probe's result, and the host name and certificate in the backend settings.",
      ),
    ],
    [{ statuses: [504] }, TOO_SLOW],
  ),
  ...rows(
    "Azure Front Door",
    { head: /^x-azure-ref:/m },
    [{ words: /The request is blocked/ }, BLOCKED],
    [{ words: /Our services aren't available right now|OriginTimeout/ }, NO_RESPONSE],
  ),
  ...rows(
    "Kong",
    { head: /^x-kong-response-latency:|^server: kong/m },
    [{ words: /no Route matched/ }, NO_ROUTE],
    [{ words: /from the ring-balancer|name resolution failed/ }, NO_BACKEND],
    [{ words: /invalid response was received from the upstream/ }, NO_RESPONSE],
  ),
  ...rows("Squid", {}, [
    { head: /^x-squid-error: ERR_ACCESS_DENIED/m },
    say(
      "Its access rules do not allow this client or destination.",
      "Ask the proxy's owner to allow the host. To bypass the proxy, list the host in NO_PROXY.",
    ),
  ]),
  ...rows("The application", { isOrigin: true }, [
    {
      words: /CSRF (?:verification failed|token)|InvalidAuthenticityToken/i,
      statuses: [400, 403, 419, 422],
    },
    say(
      "Its CSRF check failed.",
      "Get the form first and keep its cookies. Then send its CSRF token with the request.",
    ),
  ]),
  // Envoy adds this field to what an upstream server has sent.
  ...rows("The service behind Envoy", { isOrigin: true }, [
    { head: /^x-envoy-upstream-service-time:/m, statuses: [404, 503] },
    say("", "The request was routed, so see the log of the service."),
  ]),
  ...rows(
    "Envoy",
    { head: /^server: (?:istio-)?envoy/m, page: /^$/ },
    [{ statuses: [404] }, NO_ROUTE],
    [
      { statuses: [426] },
      say(
        "It does not accept HTTP/1.0.",
        "Have the client, and any proxy in front of Envoy, use HTTP/1.1. In nginx, that is proxy_http_version.",
      ),
    ],
    [
      { statuses: [503] },
      say(
        "The proxy has no upstream service that it can reach.",
        "Check the service's endpoints. The response flags in Envoy's access log give the reason.",
      ),
    ],
    [{ statuses: [504] }, TOO_SLOW],
  ),
  ...rows(
    "nginx",
    { head: /^server: (?:nginx|openresty)/m, page: /<center>(?:nginx|openresty)/ },
    [{ statuses: [502] }, NO_RESPONSE],
    [{ statuses: [504] }, TOO_SLOW],
    [
      { statuses: [413] },
      say(
        "The request body is larger than client_max_body_size.",
        "Send less, or raise that limit. In ingress-nginx, it is the annotation proxy-body-size.",
      ),
    ],
    [
      { statuses: [503] },
      say(
        "It does so for a rate limit (limit_req, limit_conn), and as an ingress for a service without endpoints.",
        "nginx's error log says which. If it is a rate limit, send requests less often.",
      ),
    ],
    [
      { statuses: [403], isOrigin: true },
      say(
        "It does so for a deny rule, a file that it may not read, and a folder without an index file.",
        "nginx's error log says which.",
      ),
    ],
    [
      { statuses: [405], isOrigin: true },
      say(
        "It does not allow this method on static files.",
        "Check the path, and that its location passes the request on to the application.",
      ),
    ],
  ),
  ...rows(
    "Apache",
    { head: /^server: Apache(?!-)/m },
    [{ statuses: [502], page: /Proxy Error|proxy server received/ }, NO_RESPONSE],
    [
      { statuses: [503], page: /maintenance downtime or capacity/ },
      say(
        "As a reverse proxy, it does so when it cannot connect to the upstream server.",
        NO_RESPONSE.advice,
      ),
    ],
  ),
  ...rows(
    "Caddy",
    { head: /^server: Caddy/m, page: /^$/ },
    [{ statuses: [502] }, NO_RESPONSE],
    [{ statuses: [503] }, NO_BACKEND],
  ),
  // Traefik does not name itself, and its other errors are those of any server written in Go.
  ...rows("Traefik", {}, [{ words: /^no available server$/ }, NO_BACKEND]),
  ...rows("A server written in Go, such as Traefik,", { isOrigin: true }, [
    { words: /^404 page not found$/ },
    say(NO_ROUTE.meaning, "Compare the Host header and the path with its routes."),
  ]),
];
