import type { Input } from "./worker/analysis.ts";

// A text area lays out all of its text, which takes seconds for some megabytes.
const MAX_EDITABLE_LENGTH = 200_000;
const TYPING_PAUSE = 200;

/** Takes a log that is pasted, typed, dropped or chosen. */
export class LogBox {
  /** Undefined while the box is empty. */
  input: Input | undefined;
  readonly #root: HTMLElement;
  readonly #area: HTMLTextAreaElement;
  readonly #placeholder: string;
  readonly #onChange: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(root: HTMLElement, onChange: () => void) {
    this.#root = root;
    this.#onChange = onChange;
    const area = this.#area = root.querySelector("textarea")!;
    const chooser = root.querySelector("input")!;
    this.#placeholder = area.placeholder;
    root.querySelector<HTMLElement>(".choose")!.onclick = () => chooser.click();
    root.querySelector<HTMLElement>(".clear")!.onclick = () => {
      this.set("");
      area.focus();
    };
    chooser.onchange = () => {
      if (chooser.files?.[0]) this.set(chooser.files[0]);
      chooser.value = "";
    };
    area.onpaste = (event) => this.#paste(event);
    area.oninput = () => {
      if (area.value.length > MAX_EDITABLE_LENGTH) return this.set(area.value);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#take(area.value, this.#placeholder), TYPING_PAUSE);
    };
  }

  set(input: string | File): void {
    const isEditable = typeof input === "string" && input.length <= MAX_EDITABLE_LENGTH;
    const name = typeof input === "string" ? "The pasted text, too long to edit here," : input.name;
    this.#area.value = isEditable ? input : "";
    this.#area.scrollTop = 0;
    this.#take(input, isEditable ? this.#placeholder : `${name} is open. Paste to replace it.`);
  }

  focus(): void {
    this.#area.focus();
  }

  /** A whole log is read from the clipboard itself, because a text area turns each CR into an LF. */
  #paste(event: ClipboardEvent): void {
    const { selectionStart, selectionEnd, value } = this.#area;
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const file = event.clipboardData?.files[0];
    const isWhole = selectionEnd - selectionStart === value.length;
    if (!file && !(text && isWhole) && text.length <= MAX_EDITABLE_LENGTH) return;
    event.preventDefault();
    this.set(file ?? value.slice(0, selectionStart) + text + value.slice(selectionEnd));
  }

  #take(input: Input, placeholder: string): void {
    clearTimeout(this.#timer);
    this.input = typeof input === "string" && !/\S/.test(input) ? undefined : input;
    this.#area.placeholder = placeholder;
    this.#root.classList.toggle("filled", this.input !== undefined);
    this.#onChange();
  }
}
