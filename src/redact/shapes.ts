/** What a value itself tells, under any name. */

const WORDS = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
const UUID_OR_SERIAL =
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\b(?:[a-z\d]{4,5}-){3}[a-z\d]{4,5}\b/i;
const MIN_RANDOM = 12;

function isWord(letters: string): boolean {
  return letters.length <= 14 && /[aeiouy]/i.test(letters) && !/[^aeiouy]{5}|q[^ul]/i.test(letters);
}

/** Whether a run of letters and digits reads as `InvalidParameter`, `img0001` or `20240301` do. */
export function isWordy(piece: string): boolean {
  if (piece.length > 60) return false;
  let numbers = 0;
  let oddities = 0;
  let inWords = 0;
  for (const part of piece.match(WORDS) ?? []) {
    if (part[0] <= "9") numbers += part.length > 14 ? 2 : 1;
    else if (part.length < 3 || !isWord(part)) oddities += part.length > 5 ? 2 : 1;
    else if (/^[A-Z][a-z]{4}/.test(part)) inWords += part.length;
  }
  // As in `XMLHttpRequest`.
  if (numbers === 0 && piece.length < 16 && inWords * 2 >= piece.length) return true;
  return numbers <= 1 && oddities <= 1 && !(/^[\da-f]{8,}$/i.test(piece) && oddities + numbers > 1);
}

/** Whether a value is long and made by a machine, not of words, numbers and dates. */
export function isRandom(value: string): boolean {
  if (value.length < MIN_RANDOM) return false;
  if (/\d[a-z]|[a-z]\d/i.test(UUID_OR_SERIAL.exec(value)?.[0] ?? "")) return true;
  // Among symbols, only the frequent change between cases and digits shows it.
  if (/[a-z]/.test(value) && /[A-Z]/.test(value) && !/[\s,;=]./.test(value) && value.length < 100) {
    const parts = value.match(WORDS)!;
    const { length } = parts.join("");
    if (length >= MIN_RANDOM && parts.length * 2.2 >= length) return true;
  }
  let count = 0;
  for (const [piece] of value.matchAll(/[A-Za-z\d]{4,}/g)) {
    // A long run in which letters and digits mix is no word, whatever its parts.
    const isMixed = piece.length >= 16 && /\d/.test(piece) && /[a-z]/i.test(piece);
    if (isMixed || !isWordy(piece)) count += piece.length;
    if (count >= MIN_RANDOM - 2) return true;
  }
  return false;
}

/** Whether a value mixes kinds of characters as password rules demand, like `Plum-tree7`. */
export function isLikePassword(value: string): boolean {
  if (value.length < 8 || /\s|:\/\/|^\/|@[\w-]+\.\w/.test(value)) return false;
  // As in `Auth0Provider` and `Chrome/120.0`.
  if (/^[A-Z][A-Za-z]+(?:\d[A-Z][a-z]{2,}|\/[\d.]+)$/.test(value) && !isRandom(value)) return false;
  const kinds = [/[a-z]/, /[A-Z]/, /\d/, /[!#$%&*+?@^~]/].filter((kind) => kind.test(value));
  return kinds.length >= 3 || isRandom(value);
}

/** The prefixes that services put on their tokens so that scanners can find them. */
const PREFIXED_TOKENS = [
  /gh[pousr]_\w{20}|github_pat_\w{20}/, // GitHub
  /gl(?:pat|dt|rt|ptt|cbt|oas|ft|imt|agent|soat)-[\w-]{16}/, // GitLab
  /xox[a-z][-.][\w-]{10}|xapp-\d-\w{8}/, // Slack
  /[sr]k_(?:live|test|prod)_\w{10}|whsec_\w{16}/, // Stripe
  /(?:sk-|gsk_|xai-|pplx-|r8_|hf_)(?=[\w-]{0,40}[A-Z\d])[\w-]{20}/, // model APIs
  /A[KS]IA[A-Z\d]{16}/, // AWS
  /AIza[\w-]{30}|ya29\.[\w-]{20}|GOCSPX-[\w-]{20}|1\/\/0[\w-]{30}/, // Google
  /npm_[A-Za-z\d]{30}|pypi-Ag[\w-]{20}|rubygems_\w{30}|dckr_pat_[\w-]{20}/, // package registries
  /SG\.[\w-]{16,40}\.[\w-]{16}|key-[\da-f]{32}|xkeysib-\w{30}|SK[\da-f]{32}/, // mail and SMS
  /shp(?:at|ca|pa|ss)_\w{20}|sq0(?:atp|csp)-[\w-]{20}|EAA[A-Za-z\d]{50}/, // shops, Meta
  /do[opr]_v1_\w{30}|dapi[\da-f]{32}|sbp_\w{30}|sb_secret_\w{16}|pscale_\w{30}|nfp_\w{30}/, // hosts
  /hv[sbr]\.[\w-]{20}|dp\.(?:pt|st|sa|ct)\.[\w.-]{30}|AGE-SECRET-KEY-1\w{20}/, // vaults
  /glsa_\w{30}|glc_\w{30}|sntry[su]_\w{30}|NRAK-\w{20}|PMAK-[\w-]{20}|tskey-[\w-]{20}/, // operations
  /lin_api_\w{30}|ntn_\w{30}|secret_[A-Za-z\d]{40}|ATATT[\w-]{30}|figd_[\w-]{30}/, // work tools
].map(({ source }) => source).join("|");

const PREFIXED_TOKEN = new RegExp(
  `(?<![A-Za-z\\d])((?:${PREFIXED_TOKENS})[\\w-]*(?:\\.(?=[\\w-]{0,20}\\d)[\\w-]+)*)`,
  "g",
);

// Spelled out, this is tried many times as fast as with a count.
const LONG_WORD = new RegExp("[\\w-]".repeat(10));

/** The last group of each pattern is the secret. A text without the hint cannot hold it. */
export const SHAPES: readonly [kind: string, hint: RegExp, pattern: RegExp][] = [
  ["JWT", /eyJ/, /(?<![\w-])(eyJ[\w-]{8,}\.[\w-]*\.[\w-]*(?:\.[\w-]+\.[\w-]+)?)/g],
  // The key may be cut short.
  [
    "private key",
    /PRIVATE KEY/,
    /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:\s|\\[rn]){0,9}([^"'<]*?)(?=(?:\s|\\[rn]){0,9}(?:-----END|\\?["'<]|$))/g,
  ],
  [
    "private key",
    /Private-Lines/,
    /Private-Lines: \d+(?:\s|\\[rn]|\.){1,4}([\w\s+/=.\\]+?)(?=(?:\s|\\[rn]|\.){0,4}(?:Private-MAC|[^\w\s+/=.\\]|$))/g,
  ],
  // A hash of crypt(3) lets one test guesses of the password.
  [
    "password hash",
    /\$\w{1,13}\$/,
    /\$(?:[156y]|2[abxy]|apr1|argon2i?d?|scrypt)\$([\w./+=,-]{1,60}\$[\w./+=,$-]{20,})/g,
  ],
  ["token", LONG_WORD, PREFIXED_TOKEN],
  // Telegram, Zapier, Slack and Discord take the secret in the path.
  [
    "token",
    /\/(?:bot|services|webhooks|hooks)/,
    /\/bot(\d{5,12}:[\w-]{30,})|\/hooks\/catch\/\d{1,12}\/(\w{5,})|(?:\/services\/T\w{5,15}\/B\w{5,15}|\/webhooks\/\d{15,20})\/([\w-]{16,})/g,
  ],
];
