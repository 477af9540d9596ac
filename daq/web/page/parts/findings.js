// @ts-check
// What the system checks measured, what the traces suggest, and a reviewer's word on that.
import { path, session } from "../api.js";
import { field, form, h, select, table } from "../dom.js";
import { postChecked } from "./ask.js";
import { redraw } from "./entries.js";
import { aboutCheck } from "./manual.js";
import { name, plain } from "./names.js";
import { part } from "./result.js";
import { reason, text } from "./typed.js";
import { bad, doubt, good, grams, outcome, signed } from "./values.js";

/** @param {Result} r */
export const systemChecks = ({ system_checks: all }) => all &&
  part("System checks", all.some((c) => c.status !== "pass"), table(["When", "Outcome", "Tries", "Recovery", "Leak", "Detail"], all.map((c) => [
    `${c.when} the test`, outcome(c.status), String(c.tries), c.recovery_error_pct != null && `${signed(c.recovery_error_pct)} %`,
    c.leak_pct_per_day != null && `${c.leak_pct_per_day.toFixed(1)} % a day`, plain(c.detail ?? ""),
  ])));

/** @param {Finding} f */
const status = (f) => ({
  noted: good("noted"), open: doubt("needs review"), accepted: doubt(`accepted by ${f.review?.by}`), upheld: bad(`upheld by ${f.review?.by}`),
})[f.status];

/** @param {Result} r @param {Finding[]} all */
function reviewForm(r, all) {
  const send = async (/** @type {HTMLFormElement} */ f) => {
    if (await postChecked(path("runs", r.run, "notes"), { [text(f, "decision")]: text(f, "finding"), text: reason(f, "why") })) redraw();
  };
  const openFirst = all.toSorted((a, b) => Number(b.status === "open") - Number(a.status === "open"));
  return form({ class: "act" }, send, h("h3", {}, "Review a finding"),
    h("div", { class: "fields" }, field("Finding", select("finding", Object.fromEntries(openFirst.map((f) => [f.id, name(f.id)])))),
      field("Decision", select("decision", { accept: "Accept: the result is sound", uphold: "Uphold: the test is invalid" })),
      field("Why", h("input", { name: "why", autocomplete: "off" }), true)), h("button", {}, "Record the review"));
}

/** @param {Result} r */
export const findings = (r) => r.findings &&
  part(`Findings: ${r.findings.length}`, true, h("div", { class: "checks" }, table(["Finding", "Status", "At stake", "What was seen"],
    r.findings.map((f) => [aboutCheck(f.id, name(f.id)), status(f), grams(f.at_stake_g), plain(f.detail)]))),
  r.state === "finished" && session.decides && reviewForm(r, r.findings));
