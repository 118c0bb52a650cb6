/** The words and domains that identify nobody. */

const setOf = (words: string): Set<string> => new Set(words.split(/\s+/));

/** A word of a name, in ASCII or in UTF-8. Typographic quotes and dashes are not letters. */
export const WORD: string =
  /(?:(?:[A-Za-z\d]|[\xc3-\xdf][\x80-\xbf]){1,200}|(?:[\xe0\xe1\xe4-\xed][\x80-\xbf]{2}){1,60})/
    .source;

/** `toLowerCase` would also change the bytes of UTF-8. */
export function lowerCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Labels that tell a host's role. They stay, so that `api.` can still be told from `www.`. */
export const ROLES: Set<string> = setOf(
  `api app auth cdn ftp gateway imap localhost login mail pop pop3 proxy registry s3 sftp smtp sso
  static www`,
);

/** Accounts that every machine has. */
export const SHARED_ACCOUNTS: Set<string> = setOf("anonymous ftp git null true false undefined");

/** A host or a user may have such a name, but elsewhere in the log the word means something else. */
export const COMMON_WORDS: Set<string> = setOf(
  `accept access account admin administrator agent akamai all allow amazon amazonaws and apache
  application authorization azure backend bad basic bearer body bot build bytes cache caddy can
  certificate charset chunked client close cloud cloudflare cloudfront cluster code com config
  connect connection content control cookie corp curl data database date default delete demo deploy
  dev digest dns docker domain done email encoding envoy error example expect express failed file
  for form found from frontend get github gitlab google guest gzip haproxy head header health home
  host html http https index info ingress internal issuer json keep key kubernetes length local
  location log main message method microsoft name net new nginx node none not oauth2 options org
  origin pass password patch path plain port post postgres private prod production public put range
  redis request response root runner secure server service session set shared site squid ssh ssl
  staging status subject support system tcp test text the time tls token transfer type ubuntu
  upgrade upstream url user username users value varnish version via web windows with xml you
  age alive alt apr aug chrome dec expires feb fri gecko gmt jan jul jun language last linux mac
  mar max may min mon mozilla nov oct safari sat sec sep sun svc thu tue wed
  accounts assets billing blog cart catalog checkout contact customers dashboard docs download events
  files help images inventory items media metrics news noreply order orders payment payments portal
  products reports sales search shop storage store team upload uploads
  backends continue created denied forbidden headers invalid large limit many moved partial product
  redirect required reset retry rewrite stream timeout too unauthorized unavailable unknown`,
);

/** Their names are in curl's messages, in schemas and in error pages, whoever made the log. */
export const BOILERPLATE_DOMAINS: Set<string> = setOf(
  `curl.se haxx.se w3.org ietf.org rfc-editor.org json-schema.org schema.org xmlsoap.org
  oasis-open.org nginx.org squid-cache.org openssh.com libssh.org asp.net socket.io
  kubernetes.io k8s.io`,
);

/** Whatever ends in one of these is a host. No common file or property has such an ending. */
export const PLAIN_ENDINGS: Set<string> = setOf(
  `com net org edu gov mil io biz cloud xyz tech internal intranet intra corp lan localdomain
  localhost local test example invalid arpa onion`,
);

/** These also end other things, as in `e.de` or `user.info`. */
export const LIKELY_ENDINGS: Set<string> = setOf(
  `ai app ar at au be br ca ch cl cn co cz de dev dk es eu fi fr gr hk hu ie il in info ir it jp kr
  me mx nl no nz online pt ro ru se sg site sk store tr tv tw ua uk us vn za`,
);

/** The second label of `co.uk` and its like. */
export const SECOND_LEVEL: Set<string> = setOf("ac co com edu go gov ne net or org");
