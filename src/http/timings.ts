import type { Exchange, Timings } from "../core/exchange.ts";

/** The moments of an exchange, in microseconds since midnight. */
export interface Moments {
  lookup?: number;
  resolved?: number;
  trying?: number;
  connected?: number;
  tlsStart?: number;
  tlsEnd?: number;
  sendStart?: number;
  sendEnd?: number;
  firstByte?: number;
  lastByte?: number;
}

const DAY = 86_400e6;

/** Milliseconds from one moment to the next, also over midnight. */
function between(start?: number, end?: number): number | undefined {
  if (start === undefined || end === undefined) return undefined;
  const span = (end - start + DAY) % DAY;
  // A small step back is a reply that came before the upload ended, not a day's wait.
  return span > DAY / 2 ? 0 : span / 1000;
}

function timeOfDay(moment: number): string {
  const clock = new Date(Math.floor(moment / 1e6) * 1000).toISOString().slice(11, 19);
  return `${clock}.${String(moment % 1e6).padStart(6, "0")}`;
}

/** Sets `time` and `timings`, with only the phases whose start and end the trace shows. */
export function addTimings(exchange: Exchange, moments: Moments): void {
  const { resolved, trying, connected, tlsStart, tlsEnd, sendStart, sendEnd, firstByte } = moments;
  const lookup = (resolved ?? trying) === undefined ? undefined : moments.lookup;
  const start = lookup ?? trying ?? tlsStart ?? sendStart ?? firstByte;
  if (start === undefined) return;
  // Newer versions log "connected" only after the TLS handshake or the tunnel.
  const opened = [connected, tlsStart, sendStart]
    .map((moment) => between(trying, moment)).filter((span) => span !== undefined);
  const phases = {
    dns: between(lookup, resolved ?? trying),
    connect: opened.length > 0 ? Math.min(...opened) : undefined,
    tls: between(tlsStart, tlsEnd),
    send: between(sendStart, sendEnd),
    wait: between(sendEnd, firstByte),
    receive: between(firstByte, moments.lastByte),
    total: between(start, moments.lastByte ?? sendEnd ?? start),
  };
  exchange.time = timeOfDay(start);
  const shown = Object.entries(phases).filter(([, span]) => span !== undefined);
  exchange.timings = Object.fromEntries(shown) as Partial<Timings> as Timings;
}
