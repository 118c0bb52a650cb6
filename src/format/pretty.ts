import { escapeLine } from "../core/escape.ts";
import type { Exchange, HeaderList, HttpRequest, ResponseHead } from "../core/exchange.ts";
import { type Paint, painter, statusStyle } from "./paint.ts";
import { prettyBody } from "./pretty_body.ts";
import {
  attemptText,
  connectionText,
  explainHint,
  failedUrl,
  failsOutsideExchange,
  sessionTitle,
  stageName,
} from "./transfer_lines.ts";
import type { OpenWriter } from "./writer.ts";

function fields(headers: HeaderList, paint: Paint): string {
  return headers
    .map(([name, value]) => `${paint("cyan", escapeLine(name))}: ${escapeLine(value)}\n`).join("");
}

function requestHead({ method, url, httpVersion, headers }: HttpRequest, paint: Paint): string {
  const version = httpVersion && ` ${paint("blue", `HTTP/${httpVersion}`)}`;
  const line = `${paint("green", escapeLine(method))} ${paint("bold", escapeLine(url))}${version}`;
  return `${line}\n${fields(headers, paint)}`;
}

function responseHead(
  { status, statusText, httpVersion, headers }: ResponseHead,
  paint: Paint,
): string {
  const outcome = paint(statusStyle(status), escapeLine(`${status} ${statusText}`.trimEnd()));
  return `${paint("blue", `HTTP/${httpVersion}`)} ${outcome}\n${fields(headers, paint)}`;
}

function failureNote({ response, complete, error, failure }: Exchange): string {
  if (error !== undefined) return `${failure?.client ?? "curl"}: ${escapeLine(error)}`;
  return complete ? "" : response ? "[cut short]" : "[no reply]";
}

/** Messages for reading, in the look of HTTPie. */
export const open: OpenWriter = (
  output,
  { color = false, censor = (text) => text, censorDialogue = (lines) => lines },
) => {
  const paint = painter(color);
  let separator = "";
  const paragraph = (text: string): void => {
    if (text === "") return;
    output.text(separator + text);
    separator = "\n";
  };
  const remark = (text: string): string => `${paint("dim", `* ${escapeLine(censor(text))}`)}\n`;
  let failures = 0;
  return {
    write(exchange, connection) {
      const { request, response } = exchange;
      if (request) {
        const way = connection && connectionText(connection);
        paragraph((way ? remark(`Connected to ${way}`) : "") + requestHead(request, paint));
        paragraph(prettyBody(request, paint));
      }
      if (response) {
        for (const head of [...response.interim, response]) paragraph(responseHead(head, paint));
        paragraph(prettyBody(response, paint));
        paragraph(fields(response.trailers, paint));
      }
      const note = failureNote(exchange);
      paragraph(note && `${paint("red", note)}\n`);
      separator = "\n\n";
    },
    transfer(transfer, exchanges) {
      if (transfer.failure) failures++;
      if (transfer.dialogue) {
        const said = censorDialogue(transfer.dialogue).map(({ from, text }) =>
          `${
            from === "client" ? paint("green", `> ${escapeLine(text)}`) : `< ${escapeLine(text)}`
          }\n`
        );
        const ways = transfer.attempts.filter(({ error }) => !error).slice(0, 1).map((it) =>
          remark(`Connected to ${attemptText(it)}`)
        );
        paragraph(
          `${ways.join("")}${paint("bold", escapeLine(censor(sessionTitle(transfer))))}\n${
            said.join("")
          }`,
        );
        separator = transfer.failure ? "\n" : "\n\n";
      }
      if (!failsOutsideExchange(transfer, exchanges)) return;
      const { message, exitCode } = transfer.failure!;
      const used = transfer.places.at(-1)?.attempt ?? -1;
      const tried = transfer.attempts.slice(used + 1).filter(({ error }) =>
        error || !transfer.dialogue
      ).map((each) => remark(`Tried ${attemptText(each)}`));
      const title = `${failedUrl(transfer, exchanges)} failed at ${stageName(transfer)}`;
      const reason = `curl: ${exitCode === undefined ? "" : `(${exitCode}) `}${message}`;
      paragraph(
        `${paint("bold", escapeLine(censor(title)))}\n${tried.join("")}${
          paint("red", escapeLine(censor(reason)))
        }\n`,
      );
      separator = "\n\n";
    },
    close() {
      if (failures > 0) output.text(`\n${paint("dim", explainHint(failures))}\n`);
    },
  };
};
