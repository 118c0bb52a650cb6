import { escapeLine } from "../core/escape.ts";
import type { Exchange, HeaderList, HttpRequest, ResponseHead } from "../core/exchange.ts";
import { type Paint, painter, statusStyle } from "./paint.ts";
import { prettyBody } from "./pretty_body.ts";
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

function failure({ response, complete, error }: Exchange): string {
  if (error !== undefined) return `curl: ${escapeLine(error)}`;
  return complete ? "" : response ? "[cut short]" : "[no reply]";
}

/** Messages for reading, in the look of HTTPie. */
export const open: OpenWriter = (output, { color = false }) => {
  const paint = painter(color);
  let separator = "";
  const paragraph = (text: string): void => {
    if (text === "") return;
    output.text(separator + text);
    separator = "\n";
  };
  return {
    write(exchange) {
      const { request, response } = exchange;
      if (request) {
        paragraph(requestHead(request, paint));
        paragraph(prettyBody(request, paint));
      }
      if (response) {
        for (const head of [...response.interim, response]) paragraph(responseHead(head, paint));
        paragraph(prettyBody(response, paint));
        paragraph(fields(response.trailers, paint));
      }
      const note = failure(exchange);
      paragraph(note && `${paint("red", note)}\n`);
      separator = "\n\n";
    },
  };
};
