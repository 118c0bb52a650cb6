import { comparisonCard, findingCard } from "./cards.ts";
import { detailView } from "./detail_view.ts";
import { byId, type Child, counted, element, fill, fillInSteps } from "./dom.ts";
import { copy, note, save } from "./handover.ts";
import { LogView } from "./log_view.ts";
import { NetworkList } from "./network_list.ts";
import { Remote } from "./remote.ts";
import type { Input, Overview } from "./worker/analysis.ts";
import type { Row } from "./worker/rows.ts";

const LISTED_LINES = 10;
const FIRST_FINDINGS = 3;
const FIRST_COMPARISONS = 5;
const HOLDS_SECRETS = "Any secrets of the log are in it.";

const list = new NetworkList();
const sentence = (text: string): string => text.replace(/^\w/, (first) => first.toUpperCase());
const problemItem = (text: string): HTMLElement => element("li", "problem", sentence(text));

const warningItem = (text: string): HTMLElement =>
  element("li", "problem warning", `Warning: ${text}`);

function problemsOf({ refusal, warnings }: Overview): Child[] {
  return [refusal && problemItem(refusal), ...warnings.map(warningItem)];
}

/** Says why something that the user asked for has failed. */
function attempt(work: () => Promise<unknown>): void {
  work().catch((error: Error) => note(sentence(error.message)));
}

/** Shows one log, from the moment it is given until it is closed. */
export class ResultView {
  readonly #remote = new Remote();
  readonly #log = new LogView(this.#remote);
  readonly #isOpen: Promise<boolean>;
  #comparisons = 0;

  constructor(input: Input) {
    byId("status").textContent = "Reading the log…";
    byId("result").inert = byId("actions").inert = true;
    byId("copy-redacted").onclick = () => attempt(() => this.#copyRedacted());
    byId("save-har").onclick = () => attempt(() => this.#saveHar());
    this.#isOpen = this.#open(input).catch((error: Error) => {
      this.#refuse([problemItem(error.message)]);
      return false;
    });
  }

  close(): void {
    this.#remote.close();
  }

  async compare(other: Input | undefined): Promise<void> {
    const turn = ++this.#comparisons;
    byId("diff").hidden = other === undefined;
    if (other === undefined) return;
    const show = (outcome: string, problems: string[] = []): void => {
      byId("diff-outcome").textContent = outcome;
      fill(byId("comparisons"), problems.map(problemItem));
    };
    show("Comparing…");
    if (!await this.#isOpen) return;
    const all = byId<HTMLInputElement>("all").checked;
    const result = await this.#remote.call("compare", other, all).catch((error: Error) => error);
    if (turn !== this.#comparisons) return;
    if (result instanceof Error) return show("", [result.message]);
    const { cards, same, ignored, warnings } = result;
    const leftOut = ignored > 0 ? ` ${counted(ignored, "value")} left out.` : "";
    show((same ? "Nothing differs." : "From A to B.") + leftOut);

    fillInSteps(byId("comparisons"), cards, FIRST_COMPARISONS, comparisonCard);
    byId("comparisons").prepend(...warnings.map((warning) => warningItem(`in log B, ${warning}`)));
  }

  async #open(input: Input): Promise<boolean> {
    let overview = await this.#remote.call("open", input);
    list.reset((index, row) => attempt(() => this.#select(index, row)));
    if (!overview.isDone) {
      if (overview.rows.length > 0) this.#list(overview);
      overview = await this.#remote.call("readOn");
    }
    const { rows, refusal } = overview;
    if (rows.length === 0) {
      this.#refuse(problemsOf(overview));
      return false;
    }
    this.#list(overview);
    Object.assign(byId("actions"), { hidden: false, inert: false });
    byId("save-har").hidden = !rows.some(({ hasExchange }) => hasExchange);
    const { summary, cards } = await this.#remote.call("findings");
    byId("status").textContent = refusal ? "Only a part of the log could be read." : summary;
    byId("explanation").hidden = cards.length === 0;
    const visit = (line: number, marked: number[]) => attempt(() => this.#log.visit(line, marked));
    const copyCommand = (command: string) =>
      attempt(async () => {
        await copy(Promise.resolve(command));
        note("Copied the command. Read it before you run it, and set any variables in it.");
      });
    fillInSteps(
      byId("findings"),
      cards,
      FIRST_FINDINGS,
      (card) => findingCard(card, visit, copyCommand),
    );
    return true;
  }

  #list(overview: Overview): void {
    fill(byId("problems"), problemsOf(overview));
    Object.assign(byId("result"), { hidden: false, inert: false });
    byId("explanation").hidden = true;
    list.show(overview.rows);
  }

  #refuse(problems: Child[]): void {
    byId("status").textContent = "There is no transfer to show.";
    byId("result").hidden = byId("actions").hidden = true;
    fill(byId("problems"), problems);
  }

  async #select(index: number, row: Row): Promise<void> {
    const detail = await this.#remote.call("detail", index);
    fill(
      byId("detail"),
      detailView(row, detail, {
        showLine: (line) => attempt(() => this.#log.visit(line)),
        copyCurl: () =>
          attempt(async () => {
            await copy(this.#remote.call("curl", index));
            note(`Copied the curl command. ${HOLDS_SECRETS}`);
          }),
        saveBody: (side) =>
          attempt(async () => {
            const { name, content } = await this.#remote.call("body", index, side);
            save(name, content);
          }),
      }),
    );
    await this.#log.show(detail.line);
  }

  async #copyRedacted(): Promise<void> {
    note("Looking for secrets…");
    const result = this.#remote.call("redacted", byId<HTMLInputElement>("anonymize").checked);
    await copy(result.then(({ text }) => text));
    const { kinds, kept } = await result;
    const hidden = kinds.length > 0 ? `Hidden: ${kinds.join(", ")}.` : "No secret was recognized.";
    const lines = kept.slice(0, LISTED_LINES).join(", ") +
      (kept.length > LISTED_LINES ? ", …" : "");
    const doubts = kept.length > 0
      ? ` Random-looking strings were kept on ${kept.length === 1 ? "line" : "lines"} ${lines}.`
      : "";
    note(`Copied. ${hidden}${doubts} Read it before you post it.`);
  }

  async #saveHar(): Promise<void> {
    save("trace.har", await this.#remote.call("har"));
    note(`Saved the HAR. ${HOLDS_SECRETS}`);
  }
}
