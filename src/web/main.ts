/** The page. `scripts/build_web.mjs` puts it into `page.html`. */

import { button, byId, fill } from "./dom.ts";
import { LogBox } from "./log_box.ts";
import { ResultView } from "./result_view.ts";

/** From the build: the logs in `examples/`, by name. */
declare const EXAMPLE_LOGS: Record<string, string>;

const EXAMPLES: [label: string, first: string, second?: string][] = [
  ["An expired certificate", "expired"],
  ["A token lost in a redirect", "redirect"],
  ["JSON sent as a form", "form"],
  ["One works, one fails", "form", "json"],
];

let view: ResultView | undefined;
const first = new LogBox(byId("first"), showFirst);
const second = new LogBox(byId("second"), compare);
const isComparing = (): boolean => !byId("second").hidden;

function showFirst(): void {
  view?.close();
  view = first.input === undefined ? undefined : new ResultView(first.input);
  document.body.classList.toggle("has-log", view !== undefined);
  fill(byId("problems"), []);
  if (!view) byId("result").hidden = byId("actions").hidden = true;
  compare();
}

function compare(): void {
  view?.compare(isComparing() ? second.input : undefined);
}

function setComparing(isOn: boolean): void {
  byId("second").hidden = !isOn;
  byId("compare").ariaExpanded = String(isOn);
  document.body.classList.toggle("comparing", isOn);
}

function openBoth(a: string | File, b: string | File | undefined): void {
  setComparing(b !== undefined);
  second.set(b ?? "");
  first.set(a);
}

/** The box under the pointer, or else the first. */
function boxAt({ target }: DragEvent): LogBox {
  return byId("second").contains(target as Node) ? second : first;
}

function markDropTarget(box: LogBox | undefined): void {
  byId("first").classList.toggle("dragged", box === first);
  byId("second").classList.toggle("dragged", box === second);
}

byId("all").onchange = compare;
byId("compare").onclick = () => {
  setComparing(!isComparing());
  if (isComparing()) second.focus();
  compare();
};
for (const [label, a, b] of EXAMPLES) {
  const open = (): void => openBoth(EXAMPLE_LOGS[a], b && EXAMPLE_LOGS[b]);
  byId("examples").append(button(label, open, "small"));
}

// A browser would leave the page for a file that is dropped anywhere on it.
document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  markDropTarget(boxAt(event));
};
document.ondragleave = () => markDropTarget(undefined);
document.ondrop = (event) => {
  const [a, b] = event.dataTransfer?.files ?? [];
  markDropTarget(undefined);
  if (!a) return;
  event.preventDefault();
  if (b) openBoth(a, b);
  else boxAt(event).set(a);
};
