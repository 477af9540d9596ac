// @ts-check
// Figures and states, as each view shows them.
import { settings } from "../api.js";
import { h } from "../dom.js";

export const missing = "no value";

/** @param {number | null | undefined} f */
export function degrees(f, digits = 1) {
  if (typeof f !== "number") return missing;
  return settings.unit === "C" ? `${((f - 32) / 1.8).toFixed(digits)} °C` : `${f.toFixed(digits)} °F`;
}

/** A temperature that was typed in the chosen unit, in °F. @param {number} typed */
export const toFahrenheit = (typed) => (settings.unit === "C" ? typed * 1.8 + 32 : typed);

/** @param {number | null | undefined} g */
export const grams = (g) => (g == null ? "–" : `${g.toFixed(3)} g`);

/** @param {number} g */
export const limit = (g) => `${Number(g.toPrecision(5))} g`;

/** @param {number} n */
export const signed = (n, digits = 2) => (n < 0 ? "" : "+") + n.toFixed(digits);

// Each state has a sign and a word, so that colour is never the only signal.
export const good = (/** @type {string} */ text) => h("span", { class: "good" }, "✓ ", text);
export const bad = (/** @type {string} */ text) => h("span", { class: "bad" }, "✗ ", text);
export const doubt = (/** @type {string} */ text) => h("span", { class: "doubt" }, "! ", text);

/** @param {Outcome} status */
export const outcome = (status) => ({ pass: good("pass"), fail: bad("fail"), not_checked: doubt("not checked") })[status];

/** @param {{simulated?: boolean, corrected?: boolean}} of */
export const tags = (of) => [of.simulated && "SIMULATED", of.corrected && "CORRECTED"].map((tag) => tag && [" ", h("span", { class: "tag" }, tag)]);

/** @param {Pick<Summary, "validity" | "accepted" | "needs_review">} run */
export function validity(run) {
  if (run.needs_review) return "needs review";
  return run.accepted && run.validity === "valid" ? "valid by acceptance" : run.validity;
}

/** @param {Pick<Summary, "state" | "verdict" | "validity">} run */
export function verdict(run) {
  if (run.state === "running") return "running";
  if (run.verdict === "pass") return good("PASS");
  if (run.verdict === "fail") return bad("FAIL");
  return doubt(`No verdict (${run.state === "finished" ? validity(run) : run.state})`);
}

/** A run's result in a few words. @param {Summary} run */
export function figure(run) {
  const { stated, reported_g: reported, limit_g: most } = run;
  if (run.recovery_error_pct != null) {
    return `recovery ${signed(run.recovery_error_pct)} %${run.retention_error_pct == null ? "" : `, retention ${signed(run.retention_error_pct)} %`}`;
  }
  if (reported == null) return "";
  if (run.partial) return `${grams(reported)} in part of a test`;
  if (stated) return `${stated.value.toFixed(stated.decimals)} ${stated.unit}${stated.limit == null ? "" : `, limit ${stated.limit.toFixed(stated.decimals)}`}`;
  const near = reported !== most && grams(reported) === grams(most);
  return (near ? `${reported.toFixed(6)} g` : grams(reported)) + (most == null ? "" : `, limit ${limit(most)}`);
}

/** @param {string[]} parts */
export const address = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;

/** @param {string} text @param {string[]} parts */
export const link = (text, ...parts) => h("a", { href: address(...parts) }, text);

/** @param {string} text @param {string} kind @param {string[]} parts */
export const button = (text, kind, ...parts) => h("a", { href: address(...parts), class: `button ${kind}` }, text);

/** Named values. One that is empty is left out. @param {[string, unknown][]} all */
export const facts = (all) => h("dl", { class: "facts" }, all.filter(([, value]) => value).map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]));
