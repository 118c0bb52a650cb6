import type { CommandName } from "./flags.ts";

const COMMON = `Choosing exchanges:
      --method METHOD      only this method
      --url REGEX          only URLs that match
      --status 404|4xx     only this status or class
      --nth N|last         only this one of those that match, from 1

Reading:
      --input DIALECT      hex, ascii, verbose, git, raw or ndjson (default: detected)
      --max-line-length N, --max-header-size N, --max-open-transfers N,
      --max-body-size N, --max-decoded-size N
                           raise a limit; N may end in K, M or G

  -h, --help               show this text
  -V, --version            show the version
`;

export const HELP: Record<CommandName, string> = {
  convert: `Turns any log of curl into the HTTP exchanges that it holds.

Usage:
  curl-trace-parser [options] [FILE...]         without FILE, or with -, standard input
  curl-trace-parser validate EXPECTED [ACTUAL]  check exchanges against expected ones
  curl-trace-parser describe [FILE...]          merge exchanges into an API description

Examples:
  curl -s --trace - https://example.com | curl-trace-parser
  curl -v https://example.com 2>&1 | curl-trace-parser -f summary
  curl-trace-parser --har --redact bug-report.txt > safe.har
  curl-trace-parser -f body --nth last download.trace > file

Writing:
  -f, --format FORMAT      pretty     messages for reading (default on a terminal)
                           raw        messages as on the wire (default elsewhere)
                           summary    a line for each exchange, and a waterfall
                           ndjson     an exchange a line, as JSON
                           har        HAR 1.2
                           blueprint  API Blueprint
                           body       the decoded response bodies
                           curl       commands that repeat the requests
  -r, --raw, -b, --blueprint, --har
                           short for these formats
      --decode             raw without chunk framing and content coding
      --save-bodies DIR    write each body to a new file in DIR
      --redact             hide credentials
      --redact-name NAME   also hide what has this name; may be repeated
      --color [WHEN]       always, never or auto; --no-color and NO_COLOR mean never

${COMMON}
Exit status: 0 read, 1 no trace or a limit passed, 2 wrong usage or an unreadable file.
`,
  validate: `Checks exchanges against expected ones. Both may be in any dialect.

Usage:
  curl-trace-parser validate [options] EXPECTED [ACTUAL]
  curl-trace-parser validate [options] --schema FILE [[EXPECTED] -]

ACTUAL is standard input by default. With --schema, a single file is ACTUAL unless
standard input holds a trace too.

Examples:
  curl -s --trace - https://example.com/api | curl-trace-parser > expected
  curl -s --trace - https://example.com/api | curl-trace-parser validate expected

Checking:
      --schema FILE        check response bodies against a JSON Schema
      --ignore-bodies      check all but the bodies, as for curl -v
      --json               print the result as JSON

${COMMON}
Exit status: 0 valid, 1 not valid, 2 wrong usage, an unreadable file or a faulty schema.
`,
  describe: `Merges exchanges into a description of their API.

Usage:
  curl-trace-parser describe [options] [FILE...]

Examples:
  curl-trace-parser describe *.trace > openapi.yaml
  curl-trace-parser describe --base openapi.yaml new.trace > grown.yaml
  curl-trace-parser describe -f json-schema --url /orders --status 200 *.trace

Writing:
  -f, --format FORMAT      openapi (3.1 YAML, default), openapi-json, blueprint or json-schema
      --path TEMPLATE      a path such as '/repos/{owner}/{repo}'; may be repeated
      --base FILE          add to this OpenAPI 3 document
      --title TITLE        the name of the API
      --redact-name NAME   also keep what has this name out of examples; may be repeated
      --no-redact          keep credentials in examples

${COMMON}`,
};
