import { VERSION } from "../core/version.ts";
import { FAILED, Failure } from "./failure.ts";
import { type Arguments, type CommandName, parseArguments } from "./flags.ts";
import { errorCode, host } from "./host.ts";
import { print, say } from "./stdio.ts";

/** Loaded on demand, so that the main job pays for no other command and no package. */
const COMMANDS: Record<CommandName, () => Promise<{ run(args: Arguments): Promise<number> }>> = {
  convert: () => import("./convert.ts"),
  validate: () => import("./validate.ts"),
  describe: () => import("./describe.ts"),
};

function explainMissingPackage(error: unknown): never {
  if (errorCode(error) !== "ERR_MODULE_NOT_FOUND") throw error;
  throw new Failure("This command needs packages that are not installed: run `npm ci` first.");
}

async function run(argv: string[]): Promise<number> {
  const command = argv[0] === "validate" || argv[0] === "describe" ? argv[0] : "convert";
  const args = await parseArguments(command, command === "convert" ? argv : argv.slice(1));
  if (args.has("version")) {
    print(`${VERSION}\n`);
  } else if (args.has("help") || (args.files.length === 0 && host.stdin.isTerminal())) {
    print((await import("./help.ts")).HELP[command]);
  } else {
    return (await COMMANDS[command]().catch(explainMissingPackage)).run(args);
  }
  return 0;
}

/** Runs the command and ends the process. No error reaches the user as a stack trace. */
export async function main(): Promise<void> {
  try {
    host.exit(await run(host.args));
  } catch (error) {
    say(error instanceof Error ? error.message : String(error));
    host.exit(error instanceof Failure ? error.status : FAILED);
  }
}
