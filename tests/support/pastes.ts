/** The harmless things that happen to a log on its way into a bug report. */

import { Buffer } from "node:buffer";

const asText = (change) => (bytes) =>
  Buffer.from(change(Buffer.from(bytes).toString("latin1")), "latin1");
const eachLine = (change) =>
  asText((text) =>
    text.split(/(?<=\n)/).map((line, index) =>
      change(line.replace(/\n$/, ""), index) + (line.endsWith("\n") ? "\n" : "")
    ).join("")
  );
const utf16 = (bytes) => Buffer.from(`\ufeff${Buffer.from(bytes)}`, "utf16le");
const two = (number) => String(number % 60).padStart(2, "0");
const NOISE = [
  "npm WARN deprecated left-pad@1.3.0",
  "[worker 3] job finished in 12 ms",
  "db_1  | checkpoint complete",
];

export const PASTES = {
  "byte-order mark": asText((text) => `\xef\xbb\xbf${text}`),
  "UTF-16LE": utf16,
  "UTF-16BE": (bytes) => utf16(bytes).swap16(),
  "CRLF": asText((text) => text.replace(/\r?\n/g, "\r\n")),
  "CR added to each line": asText((text) => text.replaceAll("\n", "\r\n")),
  "LF": asText((text) => text.replaceAll("\r\n", "\n")),
  "trimmed": eachLine((line) => line.replace(/[ \r]+$/, "")),
  "padded to a terminal's width": eachLine((line) => line.replace(/\r$/, "").padEnd(120)),
  "colours": eachLine((line) => `\x1b[32m${line}\x1b[0m`),
  "zero-width spaces": asText((text) => text.replace(/(?<=^|\n)(?!$)|\//g, "$&\xe2\x80\x8b")),
  "indented": eachLine((line) => `    ${line}`),
  "indented with a tab": eachLine((line) => `\t${line}`),
  "quoted": eachLine((line) => `> ${line}`),
  "quoted twice": eachLine((line) => `> > ${line}`),
  "Markdown": asText((text) =>
    `It fails:\n\n* one\n> two\n\n\`\`\`console\n$ curl -v \\\n> URL\n${text}\n\`\`\`\n\n* three\n`
  ),
  "prose that mentions start lines": asText((text) =>
    `I send \`> GET /x HTTP/1.1\` and see < HTTP/1.1 404 Not Found.\n\n${text}\n\nWhy not < HTTP/1.1 200 OK?\n`
  ),
  "CI timestamps": eachLine((line, index) =>
    `2024-03-01T10:00:${two(index)}.${1242013 + index}Z ${line}`
  ),
  "docker compose": eachLine((line) => `web-1  | ${line}`),
  "syslog": eachLine((line, index) =>
    `${index < 20 ? "Feb 28" : "Mar  1"} 10:00:${two(index)} box curl[${990 + index}]: ${line}`
  ),
  "line numbers": eachLine((line, index) => `${String(index + 1).padStart(6)}\t${line}`),
  "BuildKit": eachLine((line, index) => `#8 ${(index * 0.37).toFixed(3)} ${line}`),
  "Python logging": eachLine((line, index) => `2024-03-01 10:00:${two(index)}.123456 ${line}`),
  "other programs' lines": eachLine((line, index) =>
    index % 5 === 2 ? `${NOISE[index % 3]}\n${line}` : line
  ),
};

const asUnicode = (change) => (bytes) => Buffer.from(change(Buffer.from(bytes).toString()));
const linesOf = (text) => text.replace(/\r?\n$/, "").split(/\r?\n/);
const goJson = (value) =>
  JSON.stringify(value).replace(/[<>&]/g, (mark) => `\\u00${mark.charCodeAt(0).toString(16)}`);
const ansible = (text) => ({
  changed: true,
  rc: 0,
  stderr: text,
  stderr_lines: linesOf(text),
  stdout: "",
});
const entities = (text, table) => text.replace(/[&<>"']/g, (mark) => table[mark] ?? mark);
const NAMED = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Changes that escape a log. Its text must be UTF-8. */
export const ESCAPES = {
  "a JSON string": asUnicode((text) => `${JSON.stringify({ step: "probe", output: text })}\n`),
  "Ansible's result": asUnicode((text) =>
    `fatal: [db]: FAILED! => ${JSON.stringify(ansible(text))}\n`
  ),
  "Ansible's indented result": asUnicode((text) =>
    `ok: [db] => ${JSON.stringify(ansible(text), null, 4)}\n`
  ),
  "an array of lines": asUnicode((text) =>
    `${JSON.stringify({ lines: linesOf(text) }, null, 2)}\n`
  ),
  "Docker's JSON lines": asUnicode((text) =>
    text.split(/(?<=\n)/).map((log) => `${goJson({ log, stream: "stderr", time: "10:00" })}\n`)
      .join("")
  ),
  "a JSON logger": asUnicode((text) =>
    linesOf(text).map((msg) => `${JSON.stringify({ level: "debug", msg })}\n`).join("")
  ),
  "HTML": asText((text) => entities(text, NAMED)),
  "HTML with numbers, in a page": asText((text) =>
    `<p>It fails:</p>\n<pre><code>${
      text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    }</code></pre>\n`
  ),
};

const rewrap = (cut) =>
  asUnicode((text) => `${linesOf(text).flatMap((line) => cut(line)).join("\n")}\n`);
export const terminal = (width) =>
  rewrap((line) => line.match(new RegExp(`.{1,${width}}`, "gu")) ?? "");
export const mail = (width) =>
  rewrap((line) => {
    const pieces = [];
    for (let cut; line.length > width; line = line.slice(cut + 1)) {
      cut = line.lastIndexOf(" ", width);
      if (cut < 2) cut = line.indexOf(" ", width);
      if (cut < 0) break;
      pieces.push(line.slice(0, cut));
    }
    return [...pieces, line];
  });

/** Changes to the layout. */
export const LAYOUTS = {
  "double-spaced": asText((text) => text.replaceAll("\n", "\n\n")),
  "wrapped by a terminal": terminal(80),
  "a reply that quotes it": asText((text) =>
    `On Monday, Ann wrote:\n> It fails for me:\n>\n${text.replace(/[^\n]*\n|[^\n]+/g, "> $&")}`
  ),
};
