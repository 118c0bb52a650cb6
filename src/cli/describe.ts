import { Collector } from "../core/parts.ts";
import { Describer, DESCRIPTION_FORMATS } from "../describe/describer.ts";
import { Redactor } from "../filter/redactor.ts";
import { Failure } from "./failure.ts";
import type { Arguments } from "./flags.ts";
import { hideEnvironment } from "./host.ts";
import { readDocument, TraceInput } from "./input.ts";
import { parseOptions } from "./options.ts";
import { print, say } from "./stdio.ts";

function openDescriber(args: Arguments): Describer {
  const baseFile = args.last("base");
  if (baseFile !== undefined) hideEnvironment();
  try {
    return new Describer({
      format: args.choice("format", DESCRIPTION_FORMATS),
      paths: args.all("path"),
      base: baseFile === undefined ? undefined : readDocument(baseFile),
      title: args.last("title"),
      redact: !args.has("no-redact"),
      redactNames: args.all("redact-name"),
      onWarning: (message) => say(`warning: ${message}`),
    });
  } catch (error) {
    throw error instanceof TypeError ? new Failure(error.message) : error;
  }
}

export async function run(args: Arguments): Promise<number> {
  const describer = openDescriber(args);
  const redactor = args.has("no-redact") ? undefined : new Redactor(args.all("redact-name"));
  const input = new TraceInput(args, {
    censor: redactor && ((message) => redactor.censor(message)),
  });
  let count = 0;
  const collector = new Collector((exchange) => {
    count++;
    describer.add(exchange);
  }, parseOptions(args));
  try {
    await input.read(args.files, collector);
  } catch (error) {
    if (count > 0) print(describer.finish());
    throw error;
  }
  print(describer.finish());
  return 0;
}
