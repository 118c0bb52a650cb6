import type { Log, Pass, Repair } from "./repair.ts";

const BAR = /^\|(?: |(?=\r?$))/;

/** Finds a request's body where a program shows it behind `| `, between curl's own lines. */
export function shownRequestBody(log: Log, pass: Pass): Repair {
  return {
    isIdle: true,
    read(line, role) {
      const bar = !role && log.isUnderWay && !log.mayBeBody && BAR.exec(line.text);
      if (bar) pass(line.from(bar[0].length), "sent");
      else pass(line, role);
    },
  };
}
