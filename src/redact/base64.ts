/** What Base64 holds, one character for each byte. It may be for URLs, unpadded or cut short. */
export function decodeBase64Text(base64: string): string | undefined {
  const digits = /^([\w+/-]+)=*$/.exec(base64)?.[1].replaceAll("-", "+").replaceAll("_", "/");
  return digits && atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}
