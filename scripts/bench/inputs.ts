/** Has the real curl record the benchmark's traces from a loopback server. They are kept in `build/`. */

import { Buffer } from "node:buffer";
import { randomFillSync } from "node:crypto";
import { existsSync } from "node:fs";
import { order } from "./order.ts";

export const FOLDER = "build/bench";
const MEGABYTE = 1024 * 1024;
const block = randomFillSync(new Uint8Array(MEGABYTE));

const event = (id: number): string => `id: ${id}\nevent: delta\ndata: {"text":"word ${id}"}\n\n`;

function serve(request: Request): Response {
  const [, kind, number] = new URL(request.url).pathname.split("/");
  if (kind === "stock" && Number(number) % 2 === 0) {
    return Response.json({ message: `Order ${number} was not found` }, { status: 404 });
  }
  if (kind === "orders" || kind === "stock") {
    return new Response(order(Number(number)), { headers: { "content-type": "application/json" } });
  }
  let left = Number(number);
  if (kind === "events") {
    const batch = (): Uint8Array =>
      Buffer.from(Array.from({ length: 100 }, () => event(left--)).join(""));
    const body = new ReadableStream({
      pull: (stream) => left > 0 ? stream.enqueue(batch()) : stream.close(),
    });
    return new Response(body, { headers: { "content-type": "text/event-stream" } });
  }
  const body = new ReadableStream({
    pull: (stream) => left-- > 0 ? stream.enqueue(block) : stream.close(),
  });
  return new Response(body, { headers: { "content-length": String(Number(number) * MEGABYTE) } });
}

async function record(
  name: string,
  flag: string,
  path: string,
  isRefused = false,
): Promise<string> {
  const file = `${FOLDER}/${name}.trace`;
  if (existsSync(file)) return file;
  await Deno.mkdir(FOLDER, { recursive: true });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, serve);
  const log = flag === "-v" ? ["-v", "--stderr"] : [flag];
  const args = [
    "-q",
    "-s",
    "--noproxy",
    "*",
    ...log,
    `${file}.part`,
    `http://127.0.0.1:${server.addr.port}${path}`,
  ];
  if (isRefused) await server.shutdown();
  const { success } = await new Deno.Command("curl", { args, stdout: "null" }).output();
  if (!isRefused) await server.shutdown();
  if (success === isRefused) throw new Error(`curl failed to record ${name}`);
  await Deno.rename(`${file}.part`, file);
  return file;
}

export function download(megabytes: number): Promise<string> {
  return record(`download-${megabytes}`, "--trace", `/download/${megabytes}`);
}

export function requests(count: number, flag = "--trace"): Promise<string> {
  return record(`requests-${count}${flag.replace(/^--?/, "-")}`, flag, `/orders/[1-${count}]`);
}

/** Every second one gets a 404 with a message. */
export function halfFailing(count: number): Promise<string> {
  return record(`half-failing-${count}`, "--trace", `/stock/[1-${count}]`);
}

/** One stream of server-sent events. */
export function events(count: number): Promise<string> {
  return record(`events-${count}`, "--trace", `/events/${count}`);
}

/** Transfers to a port that refuses them. */
export function failures(count: number): Promise<string> {
  return record(`failures-${count}`, "--trace", `/[1-${count}]`, true);
}

/** The document that `describe` makes of the requests. */
export async function openApi(): Promise<string> {
  const file = `${FOLDER}/openapi.yaml`;
  const args = ["run", "--allow-read", "cli.ts", "describe", await requests(100)];
  await Deno.writeFile(file, new Deno.Command(Deno.execPath(), { args }).outputSync().stdout);
  return file;
}

/** That document with 3,500 more paths, as JSON of about the size of GitHub's. */
export async function largeOpenApi(): Promise<string> {
  const file = `${FOLDER}/large.json`;
  const args = ["run", "--allow-read", "cli.ts", "describe", "-f", "openapi-json"];
  const { stdout } = new Deno.Command(Deno.execPath(), { args: [...args, await requests(100)] })
    .outputSync();
  const document = JSON.parse(new TextDecoder().decode(stdout));
  const [item] = Object.values(document.paths);
  for (let n = 0; n < 3500; n++) document.paths[`/things${n}/{orderId}`] = item;
  await Deno.writeTextFile(file, JSON.stringify(document, null, 2));
  return file;
}

/** The source of a commit, unpacked. Returns its `cli.ts`. */
export async function checkout(commit: string): Promise<string> {
  const folder = `${FOLDER}/${commit}`;
  await Deno.mkdir(folder, { recursive: true });
  const args = ["-c", 'git archive "$0" cli.ts src | tar -x -C "$1"', commit, folder];
  if (!new Deno.Command("sh", { args }).outputSync().success) {
    throw new Error(`Cannot unpack ${commit}`);
  }
  return `${folder}/cli.ts`;
}
