import type { BodyFraming, TraceEvent } from "./event.ts";

const STRUCTURED_TYPE = /^content-type:.*(?:json|html|xml|image|audio|video|pdf|zip)/i;

/** How far a log has come, as its events show. It says where a printed body may stand. */
export class Course {
  /** `outside` before the first message of a snippet. */
  phase: "outside" | "request" | "reply" = "outside";
  foundMessage = false;
  /** Whether curl has logged its closing line since the reply. */
  isClosed = false;
  /** The text that was printed since the reply's head. */
  printedLength = 0;
  hasPrintedText = false;
  /** Whether the head of a reply in a log without bodies has ended. */
  isAfterHead = false;
  /** Whether the reply has a type whose text cannot start as a log does. */
  isStructured = false;
  readonly #framing: Pick<BodyFraming, "unprintedLength">;

  constructor(framing: Pick<BodyFraming, "unprintedLength">) {
    this.#framing = framing;
  }

  /** What is missing from a printed body of known length; otherwise 0. */
  get owed(): number {
    return this.isAfterHead ? this.#framing.unprintedLength() ?? 0 : 0;
  }

  get mayBeBody(): boolean {
    return this.phase === "reply" && !(this.isAfterHead && this.#framing.unprintedLength() === 0);
  }

  /** Whether printed text has begun, and nothing shows that it has ended. */
  get isInBody(): boolean {
    return this.phase === "reply" && this.hasPrintedText && (this.owed > 0 || !this.isClosed) &&
      this.mayBeBody;
  }

  leave(): void {
    this.phase = "outside";
    this.isAfterHead = false;
  }

  note(event: TraceEvent): void {
    switch (event.kind) {
      case "header":
        if (event.side === "response") this.#noteReply(event.text, event.view === "hidden");
        else if (this.phase !== "request") this.#enter("request");
        return;
      case "saved":
      case "exchange":
        return this.#enter("reply");
      case "printed":
        if (event.side) return;
        this.printedLength += event.text.length;
        this.hasPrintedText ||= /\S/.test(event.text);
        return;
      case "info":
        if (event.info.kind === "done") this.isClosed = true;
    }
  }

  #noteReply(line: string, hidesBody: boolean): void {
    if (this.phase !== "reply" || (this.isAfterHead && line.startsWith("HTTP/"))) {
      this.#enter("reply");
    }
    if (!hidesBody) return;
    if (line.length === 2) this.isAfterHead = true;
    else if (line[12] === ":") this.isStructured ||= STRUCTURED_TYPE.test(line);
  }

  #enter(phase: "request" | "reply"): void {
    this.phase = phase;
    this.foundMessage = true;
    this.isClosed = this.hasPrintedText = this.isAfterHead = false;
    this.isStructured = false;
    this.printedLength = 0;
  }
}
