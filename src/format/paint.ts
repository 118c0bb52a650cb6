const CODES = {
  bold: "1",
  dim: "2",
  red: "31",
  green: "32",
  yellow: "33",
  blue: "94",
  magenta: "35",
  cyan: "36",
};

export type Style = keyof typeof CODES;

/** Colours text that is already escaped. */
export type Paint = (style: Style, text: string) => string;

export function painter(isColored: boolean): Paint {
  return (style, text) => isColored && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

export function statusStyle(status: number): Style {
  return status < 200 ? "cyan" : status < 300 ? "green" : status < 400 ? "yellow" : "red";
}
