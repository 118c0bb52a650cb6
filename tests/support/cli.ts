import { Buffer } from "node:buffer";
import { ROOT } from "./files.ts";

/** The command without any permission, and as a shell would need it. */
export const CLI = [Deno.execPath(), "run", `${ROOT}/cli.ts`];
export const CLI_WITH_FILES = [
  Deno.execPath(),
  "run",
  "--allow-read",
  "--allow-write",
  `${ROOT}/cli.ts`,
];
export const quoted = (command) => command.map((word) => `'${word}'`).join(" ");

export async function run([command, ...args], input = "", options = {}) {
  const child = new Deno.Command(command, {
    args,
    cwd: ROOT,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  const writer = child.stdin.getWriter();
  // The command may end before it has read everything.
  const written = writer.write(Buffer.from(input)).then(() => writer.close()).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await written;
  return {
    code,
    bytes: stdout,
    out: Buffer.from(stdout).toString(),
    err: Buffer.from(stderr).toString(),
  };
}

export const cli = (args, input) => run([...CLI, ...args], input);
export const cliWithFiles = (args, input, options) =>
  run([...CLI_WITH_FILES, ...args], input, options);

/** Runs a script in which `curl-trace-parser` is our command, and curl knows no proxy or config. */
export function shell(script, options = {}) {
  const setUp = `ctp() { ${
    quoted(CLI_WITH_FILES)
  } "$@"; }\nalias curl-trace-parser=ctp curl='curl -q --noproxy "*"'\n`;
  return run(["sh", "-s"], `${setUp}{\n${script}\n} </dev/null\n`, options);
}

export const hasCurl = (await run(["sh", "-c", "command -v curl"])).code === 0;

/** Runs `work` with the origin of a loopback server. */
export async function withServer(handler, work) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  try {
    return await work(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

/** Runs a command that must work, and returns its output. */
export async function succeed(command, options) {
  const { code, out, err } = await run(command, "", options);
  if (code !== 0) throw new Error(`${command.join(" ")} failed with ${code}:\n${out}${err}`);
  return out;
}
