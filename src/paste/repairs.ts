import { colours } from "./colours.ts";
import { doubleSpacing } from "./double_spacing.ts";
import { escapedHtmlString, escapedString } from "./escaped_string.ts";
import { gluedLines } from "./glued_lines.ts";
import { htmlEntities } from "./html_entities.ts";
import { includedHeads } from "./included_heads.ts";
import { lostMarkers } from "./lost_markers.ts";
import { noBreakSpaces } from "./no_break_spaces.ts";
import { prefix } from "./prefix.ts";
import { progressMeter } from "./progress_meter.ts";
import { quotedErrors } from "./quoted_errors.ts";
import { quotedRecords } from "./quoted_records.ts";
import type { Repair } from "./repair.ts";
import { shownRequestBody } from "./shown_request_body.ts";
import { spelledLineEnds } from "./spelled_line_ends.ts";
import { startLinesInProse } from "./start_lines_in_prose.ts";
import { wrappedJson } from "./wrapped_json.ts";
import { wrappedLines } from "./wrapped_lines.ts";
import { zeroWidthSpaces } from "./zero_width_spaces.ts";

/** These undo what was done to all of the text, bodies included. One can be inside another. */
export const BEFORE_LABELLING: Repair[] = [
  zeroWidthSpaces,
  wrappedJson,
  escapedHtmlString,
  htmlEntities,
  escapedString,
  zeroWidthSpaces,
];

/** These look for curl's line in a line that is not known to be a body's. */
export const AFTER_LABELLING: Repair[] = [
  colours,
  spelledLineEnds,
  progressMeter,
  quotedErrors,
  quotedRecords,
  lostMarkers,
  includedHeads,
  prefix,
  noBreakSpaces,
  gluedLines,
  doubleSpacing,
  startLinesInProse,
  shownRequestBody,
  wrappedLines,
];
