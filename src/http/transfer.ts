import { CR, encodeLatin1, LF } from "../core/bytes.ts";
import type { OpenInflater } from "../core/decompression.ts";
import { type Exchange, requestTarget, type Side, SIDES } from "../core/exchange.ts";
import { LimitError, type Limits } from "../core/limits.ts";
import type { BodyProgress, Damage, Origin } from "../trace/event.ts";
import type { Info } from "../trace/info.ts";
import { ExchangeBuilder } from "./exchange_builder.ts";
import { parseRequestLine, parseStatusLine } from "../core/grammar.ts";
import type { Printout } from "./printed_forms.ts";
import { type ConnectionPool, type Path, peerOf, Route } from "./route.ts";
import type { Sequencer } from "./sequencer.ts";
import type { Moments } from "./timings.ts";
import { setUrl } from "./url.ts";
import type { Ending, View } from "./verdict.ts";

/** What all transfers of a trace share. */
export interface TransferContext {
  sequencer: Sequencer;
  pool: ConnectionPool;
  printout: Printout;
  limits: Limits;
  inflate: OpenInflater;
  /** Reports what belongs to no exchange. */
  warn(message: string): void;
  /** Reports a header line that is no part of an HTTP message. */
  foreign(line: string, at: Origin): void;
}

// Without ids, more than this many unanswered requests are not kept apart.
const MAX_INTERLEAVED = 300;
const MAX_REASONS = 3;

/** One URL of curl's command line: a run of exchanges, of which one is open at a time. */
export class Transfer {
  readonly #context: TransferContext;
  readonly #route: Route;
  /** More than one only where parallel transfers were traced without ids. */
  #open: ExchangeBuilder[] = [];
  /** The exchange that the last status line went to. */
  #answered: ExchangeBuilder | undefined;
  /** Set once curl has left the open exchange, which waits for a printed body or an error. */
  #ending: Ending | undefined;
  #path: Path | undefined;
  #isMultiplexed = false;
  #failures: string[] = [];
  #reported: string[] = [];
  readonly #partial = { request: "", response: "" };
  #view: View = "shown";
  #at: Origin | undefined;
  #hasHadExchange = false;

  constructor(context: TransferContext) {
    this.#context = context;
    this.#route = new Route(context.pool);
  }

  /** Whether nothing more is needed for the open exchange, though a little may still come. */
  get isSettled(): boolean {
    return this.#ending !== undefined || (this.#open.length === 1 && this.#open[0].isFinished);
  }

  /** Whether it has neither an exchange nor a connection. */
  get isIdle(): boolean {
    return this.#open.length === 0 && this.#route.isBlank;
  }

  get unprintedLength(): number | undefined {
    return this.#answered?.unprintedLength;
  }

  isOn(connection: number): boolean {
    return this.#route.connection?.id === connection && this.#route.connection.isUsed;
  }

  progress(side: Side): BodyProgress | "oneShort" {
    const builder = this.#current(side);
    return builder?.lacksOneByte(side) ? "oneShort" : builder?.progress(side) ?? "short";
  }

  info(notice: Info, text: string, at: Origin): void {
    switch (notice.kind) {
      case "done":
        return this.#done(notice.kept, notice.id ?? at.connection);
      case "failure":
      case "unreached":
      case "exit":
        return this.#fail(text, notice.kind === "exit");
      case "sent":
        this.#current("request")?.markUploaded(at);
        return this.#finishIfWhole();
      case "ignoring":
        if (this.#answered) this.#answered.ignoresBody = true;
        return;
      case "multiplexed":
        this.#isMultiplexed = at.transfer === undefined;
        return;
      case "redirect":
        this.finish(this.#ending ?? "closed");
        break;
      case "trying":
      case "reusing":
        if (this.#ending) this.finish(this.#ending);
        break;
      case "connected":
        // Another address has worked.
        if (this.#open.length === 0) this.#failures = [];
    }
    this.#route.note(notice, at);
  }

  header(side: Side, text: string, view: View, at: Origin): void {
    this.#view = view;
    this.#at = at;
    if (view === "saved" && this.#isInBody(side)) {
      return this.data(side, encodeLatin1(text), false, at);
    }
    for (let start = 0; start < text.length;) {
      const end = text.indexOf("\n", start) + 1;
      if (end === 0) return this.#keepPartial(side, text.slice(start));
      const line = this.#partial[side] + text.slice(start, end);
      this.#partial[side] = "";
      const wasInHead = this.#current(side)?.isInHead(side);
      this.#headerLine(side, line, at);
      start = end;
      if (start < text.length && wasInHead && this.#isInBody(side)) {
        // Old versions log a small body in one block with its head.
        return this.data(side, encodeLatin1(text.slice(start)), false, at);
      }
    }
    this.#finishIfWhole();
  }

  data(side: Side, bytes: Uint8Array, dotted: boolean, at: Origin): void {
    this.#flushPartials();
    const builder = this.#current(side);
    if (!builder?.exchange[side]) {
      if (bytes.length > 0) this.#context.foreign("", at);
      return;
    }
    builder.addData(side, bytes, dotted, at);
    this.#finishIfWhole();
  }

  stray(text: string): void {
    if (!this.#answered?.isInterleaved) this.#answered?.addPrinted(text);
  }

  damage({ at, reason, lost }: Damage): void {
    const side = lost?.side ?? (this.#answered ? "response" : "request");
    if (lost?.part === "header") this.#flushPartials();
    const builder = this.#current(side) ?? this.#open.at(-1);
    if (builder) builder.warn(reason, at.line);
    else this.#context.warn(`line ${at.line}: ${reason}`);
    if (lost?.part === "data" && (lost.side || builder?.hasBodyBegun(side))) {
      builder?.loseData(side, lost.size);
    }
  }

  /** Ends every open exchange. */
  finish(ending: Ending): void {
    this.#flushPartials();
    const error = this.#failures.length > 0 ? this.#failures.join("; ") : undefined;
    if (error) [this.#reported, this.#failures] = [this.#failures, []];
    const open = this.#open;
    const left = this.#ending ?? ending;
    this.#open = [];
    this.#answered = this.#ending = undefined;
    if (error && open.length === 0) this.#context.warn(`curl failed: ${error}`);
    for (const builder of open) builder.finish(left, error);
  }

  #current(side: Side): ExchangeBuilder | undefined {
    const open = this.#open;
    if (side === "request") return open[open.length - 1];
    if (open.length < 2 || this.#answered?.progress(side) !== "done") return this.#answered;
    return open.find((it) => it.hasBodyBegun(side) && it.progress(side) !== "done") ??
      this.#answered;
  }

  #isInBody(side: Side): boolean {
    return !this.#ending && this.#current(side)?.hasBodyBegun(side) === true;
  }

  #keepPartial(side: Side, text: string): void {
    const { limits } = this.#context;
    if (this.#partial[side].length + text.length > limits.maxHeaderSize) {
      throw new LimitError("maxHeaderSize", limits);
    }
    this.#partial[side] += text;
  }

  #flushPartials(): void {
    for (const side of SIDES) {
      const line = this.#partial[side];
      if (line === "") continue;
      this.#partial[side] = "";
      if (line !== "\r") this.#headerLine(side, line, this.#at!);
    }
  }

  #headerLine(side: Side, text: string, at: Origin): void {
    let end = text.length;
    const isCut = text.charCodeAt(end - 1) !== LF;
    if (!isCut) end--;
    if (text.charCodeAt(end - 1) === CR) end--;
    const line = text.slice(0, end);
    const builder = side === "request" ? this.#current(side) : this.#answered;
    const isInHead = !this.#ending && builder?.isInHead(side);
    if (side === "request") {
      // A field cannot pass for a request line, as a method has no colon.
      const request = !isInHead || line.includes(" HTTP/")
        ? parseRequestLine(line, isCut)
        : undefined;
      if (request) return this.#beginRequest().startRequest(request, text, at);
    } else {
      const head = parseStatusLine(line);
      if (head) return this.#beginResponse().startResponse(head, text, at);
    }
    if (builder && !this.#ending && (isInHead || side === "response")) {
      builder.addHeaderLine(side, line, text, at);
    } else if (line !== "" && !(side === "response" && this.#hasHadExchange)) {
      this.#context.foreign(line, at);
    }
  }

  #beginRequest(): ExchangeBuilder {
    const last = this.#open.at(-1);
    const isParallel = last && !this.#ending && this.#failures.length === 0 &&
      this.#view !== "saved" && this.#open.length < MAX_INTERLEAVED &&
      (this.#isMultiplexed || (!last.exchange.response && !this.#route.mayBeNewCommand));
    if (!isParallel) this.finish("next");
    const builder = this.#begin();
    if (!isParallel) return builder;
    for (const each of [last, builder]) {
      each.isInterleaved = true;
      each.warn("parallel transfers cannot be told apart; record with --trace-ids");
    }
    return builder;
  }

  #beginResponse(): ExchangeBuilder {
    const waiting = this.#ending ? undefined : this.#open.find((builder) => builder.awaitsStatus);
    if (!waiting) this.finish("next");
    return this.#answered = waiting ?? this.#begin();
  }

  #begin(): ExchangeBuilder {
    const { sequencer, printout, limits, inflate } = this.#context;
    const builder = new ExchangeBuilder({
      slot: sequencer.open(),
      view: this.#view,
      printout,
      limits,
      inflate,
      route: (exchange, target) => this.#locate(exchange, target),
    });
    this.#open.push(builder);
    this.#hasHadExchange = true;
    this.#isMultiplexed = false;
    this.#reported = [];
    return builder;
  }

  #locate(exchange: Exchange, target: string): Moments {
    const request = exchange.request!;
    const path = this.#path = this.#route.take(request);
    setUrl(request, target, path);
    const peer = path.connection && peerOf(path.connection);
    if (peer) exchange.peer = peer;
    return path.moments;
  }

  /** curl does not flush its closing line, so waiting for it would hold up a live reader. */
  #finishIfWhole(): void {
    const builder = this.#open[0];
    if (this.#open.length !== 1 || builder.view !== "shown" || !builder.isFinished) return;
    // From HTTP/2 on, trailers can follow any body.
    if (builder.exchange.response!.httpVersion >= "2" || this.#path?.isAmbiguous) return;
    if (builder.exchange.response!.status !== 101) this.finish("kept");
  }

  #done(isKept: boolean, id: number | undefined): void {
    const current = this.#route.connection?.id;
    // curl also closes connections that have been idle in its pool.
    if (!isKept && id !== undefined && current !== undefined && id !== current) return;
    this.#flushPartials();
    const connection = this.#route.release(id, isKept);
    const [builder] = this.#open;
    const request = builder?.exchange.request;
    if (request?.url && connection && this.#path?.isAmbiguous && id !== undefined) {
      setUrl(request, requestTarget(request), { ...this.#path, connection, isAmbiguous: false });
      builder.exchange.peer = peerOf(connection);
    }
    const ending = isKept ? "kept" : "closed";
    if (this.#open.length > 1) return this.#finishFirstAnswered(ending);
    const waits = builder && builder.view !== "saved" && builder.progress("response") !== "done" &&
      (builder.view === "hidden" || !isKept);
    if (waits) this.#ending ??= ending;
    else this.finish(ending);
  }

  #finishFirstAnswered(ending: Ending): void {
    const index = this.#open.findIndex((builder) => builder.hasBodyBegun("response"));
    if (index < 0) return;
    if (this.#open[index].exchange.response!.httpVersion >= "2") return this.finish(ending);
    const [builder] = this.#open.splice(index, 1);
    if (builder === this.#answered) this.#answered = this.#open.find((it) => it.exchange.response);
    builder.finish(ending, undefined);
  }

  #fail(reason: string, isExit: boolean): void {
    // A failure to reach the next URL is not the fault of an exchange that has had its reply.
    const isAtNextUrl = this.#answered &&
      (this.#route.mayBeNewCommand || reason.includes("resolve"));
    if (isAtNextUrl || (this.#ending && !isExit)) this.finish("next");
    const isKnown = this.#failures.includes(reason) || this.#reported.includes(reason);
    if (!isKnown && this.#failures.length < MAX_REASONS) this.#failures.push(reason);
    if (isExit) this.finish("closed");
  }
}
