import { LIMIT_NAMES, limitFlag } from "../core/limits.ts";
import { Failure } from "./failure.ts";
import { nearest } from "./nearest.ts";

export type CommandName = "convert" | "validate" | "describe";

interface FlagSpec {
  type: "boolean" | "string";
  short?: string;
}

const SWITCH: FlagSpec = { type: "boolean" };
const VALUE: FlagSpec = { type: "string" };
const COMMON: Record<string, FlagSpec> = {
  help: { ...SWITCH, short: "h" },
  version: { ...SWITCH, short: "V" },
  input: VALUE,
  method: VALUE,
  url: VALUE,
  status: VALUE,
  nth: VALUE,
  ...Object.fromEntries(LIMIT_NAMES.map((limit) => [limitFlag(limit), VALUE])),
};
const WRITING = { "format": { ...VALUE, short: "f" }, "redact": SWITCH, "redact-name": VALUE };
const FLAGS: Record<CommandName, Record<string, FlagSpec>> = {
  convert: {
    ...COMMON,
    ...WRITING,
    "raw": { ...SWITCH, short: "r" },
    "blueprint": { ...SWITCH, short: "b" },
    "har": SWITCH,
    "decode": SWITCH,
    "color": SWITCH,
    "no-color": SWITCH,
    "save-bodies": VALUE,
  },
  validate: { ...COMMON, "schema": VALUE, "json": SWITCH, "ignore-bodies": SWITCH },
  describe: {
    ...COMMON,
    ...WRITING,
    "no-redact": SWITCH,
    "path": VALUE,
    "base": VALUE,
    "title": VALUE,
  },
};
const COLOR_MODES = ["always", "never", "auto"];

/** A command line: the files, and the values of each flag in the order given. */
export class Arguments {
  readonly files: string[] = [];
  readonly #values = new Map<string, string[]>();

  add(flag: string, value = ""): void {
    this.#values.set(flag, [...this.all(flag), value]);
  }

  has(flag: string): boolean {
    return this.#values.has(flag);
  }

  all(flag: string): string[] {
    return this.#values.get(flag) ?? [];
  }

  last(flag: string): string | undefined {
    return this.all(flag).at(-1);
  }

  /** The last value, which must be one of the choices. */
  choice<T extends string>(flag: string, choices: readonly T[]): T | undefined {
    const value = this.last(flag);
    if (value === undefined || choices.includes(value as T)) return value as T | undefined;
    const hint = `Did you mean ${nearest(value, choices)}? It takes ${choices.join(", ")}.`;
    throw new Failure(`--${flag} does not know "${value}". ${hint}`);
  }

  get colorMode(): string {
    return this.has("no-color")
      ? "never"
      : this.last("color") === ""
      ? "always"
      : this.choice("color", COLOR_MODES) ?? "auto";
  }
}

/** The only place that parses flags. `parseArgs` of `node:util` stands in for that of `@std/cli`. */
export async function parseArguments(command: CommandName, args: string[]): Promise<Arguments> {
  const parsed = new Arguments();
  // Loading `node:util` takes a fifth of a short run, and the main job does without it.
  const isMainJob = command === "convert" && (args[0] === "--raw" || args[0] === "-r");
  const rest = args.slice(isMainJob ? 1 : 0);
  if (isMainJob) parsed.add("raw");
  if (!rest.some((arg) => arg.startsWith("-"))) {
    parsed.files.push(...rest);
    return parsed;
  }
  const { parseArgs } = await import("node:util");
  const options = FLAGS[command];
  // Not strict, so that the messages are ours and the same on each runtime.
  const { tokens } = parseArgs({
    args: rest,
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  });
  for (const token of tokens) {
    const followsColor = rest[token.index - 1] === "--color";
    if (token.kind === "positional" && followsColor && COLOR_MODES.includes(token.value)) {
      parsed.add("color", token.value);
    } else if (token.kind === "positional") {
      parsed.files.push(token.value);
    } else if (token.kind === "option") {
      checkFlag(command, token.name, rest[token.index], token.value);
      parsed.add(token.name, token.value);
    }
  }
  return parsed;
}

function checkFlag(command: CommandName, name: string, typed: string, value?: string): void {
  const flags = FLAGS[command];
  if (!Object.hasOwn(flags, name)) {
    const word = typed.replace(/^-+|=.*/gs, "");
    const owner = Object.entries(FLAGS).find(([, other]) => Object.hasOwn(other, word))?.[0];
    const hint = owner && !Object.hasOwn(flags, word)
      ? owner === "convert"
        ? `It does not go with ${command}.`
        : `It goes with the ${owner} command.`
      : `Did you mean --${nearest(word, Object.keys(flags))}?`;
    throw new Failure(`Unknown flag ${typed.split("=")[0]}. ${hint}`);
  }
  if (flags[name].type === "string" && value === undefined) {
    throw new Failure(`--${name} needs a value.`);
  }
  if (flags[name].type === "boolean" && value !== undefined && name !== "color") {
    throw new Failure(`--${name} takes no value.`);
  }
}
