// @ts-check
// A cell's state, as the wall screen and its own view show it.
import { h } from "../dom.js";
import { name, plain } from "./names.js";
import { hours, soon } from "./time.js";
import { bad, degrees, doubt, figure, good, grams, limit, link, tags, verdict } from "./values.js";

/** @param {Status} status @param {string} cell */
export function find(status, cell) {
  const found = status.cells.find((c) => c.name === cell);
  if (!found) throw new Error(`There is no cell called ${cell}.`);
  return found;
}

/** @param {Cell} c @param {string} role */
const channel = (c, role) => c.channels.find((ch) => ch.role === role);

/** @param {Cell} c */
function concentration(c) {
  const hc = channel(c, "hc");
  if (hc?.value != null) return `${hc.value.toFixed(hc.value < 100 ? 1 : 0)} ppmC`;
  return hc?.over_range ? "OVER RANGE" : "not known";
}

/** What the sensors show of the enclosure's air at this moment. @param {Cell} c */
export function air(c) {
  if (!c.scanning) return "The concentration is not known: the cell is not being scanned.";
  const lel = channel(c, "lel");
  return `Concentration: ${concentration(c)}${lel?.unit === "%" && lel.value != null ? `; gas detector: ${lel.value.toFixed(0)} % LEL` : ""}`;
}

/** @param {Cell} c */
export function figures(c) {
  /** @param {string} term @param {string} value @param {string | false} [detail] */
  const one = (term, value, detail) => h("div", {}, h("dt", {}, term), h("dd", {}, h("b", {}, value), detail));
  return [
    !c.scanning && h("p", {}, bad("The daemon is not scanning this cell: its values are not live.")),
    c.test && h("p", { class: "subject" }, c.equipment && [h("b", {}, c.equipment), " · "], name(c.test)),
    h("dl", { class: c.scanning ? "figures" : "figures stale" },
      one("Phase", name(c.phase), plain(c.step ?? "no test is running")),
      c.expected_finish && one("Time left", hours(c.remaining_s ?? 0), `ends about ${soon(c.expected_finish)}`),
      one("Walls", degrees(c.walls_f), `target ${degrees(c.target_f)}`),
      one("Concentration", concentration(c), channel(c, "hc")?.quality === "calibrating" && "the FID is on zero or span gas"),
      c.run !== "" && one("So far", grams(c.outlook?.so_far_g), c.limit_g != null && `limit ${limit(c.limit_g)}`)),
  ];
}

/** Whether the test can still be valid, in words. @param {Cell} c */
export function prospect(c) {
  if (c.run === "" || !c.scanning) return null;
  if (c.broken?.length) {
    return [h("p", {}, bad("This test can no longer be valid.")), c.broken.map((check) => h("p", {}, `${name(check.id)}: ${plain(check.detail ?? "")}.`))];
  }
  return h("p", {}, c.suspected ? doubt(`The test goes on, and may need review: ${plain(c.suspected)}.`) : good("This test can still be valid."));
}

/** A periodic check, with a link to the run that says so. @param {Due} due */
export function standing(due) {
  const day = due.next_due?.slice(0, 10), run = due.failed_run ?? due.run;
  const state = { current: `due ${day}`, overdue: `overdue since ${day}`, failed: "failed", repaired: "due after a repair", never: "never passed" }[due.state];
  return h("p", {}, (due.state === "current" ? good : bad)(`${name(due.check)}: ${state}`), " ",
    run ? link(due.failed_run ? "the run that failed" : "the run that proved it", "run", run) : due.typed_in && h("small", {}, "from a typed date"));
}

/** @param {Summary | undefined} run */
export const last = (run) => run && h("p", {}, "Last: ", link(run.run, "run", run.run), " ", run.equipment?.name, " ", verdict(run), " ", figure(run), tags({ corrected: run.corrected }));
