// @ts-check
// A result, and how the FID's mass became it.
import { card, h } from "../dom.js";
import { checks } from "./checks.js";
import { name, plain } from "./names.js";
import { bad, doubt, facts, figure, grams, signed, validity, verdict } from "./values.js";

/** @param {Result} r @returns {[string, unknown][]} */
function working({ mass_g: mass, reported_g: reported, ethanol_factor: factor, days_g: days = [], ...r }) {
  if (mass == null) return [];
  const added = reported != null && factor ? reported / factor - mass : 0;
  return [
    ["Each day", days.length > 1 && `${days.map(grams).join(", ")}; the worst counts`],
    ["Mass, by the FID", `${grams(mass)} ± ${grams(r.uncertainty?.expanded_g)} (k = 2)`],
    ["Hot soak", r.hot_soak_g != null && r.test !== "hot-soak" && grams(r.hot_soak_g)],
    ["Hot soak or alcohol that counts", Math.abs(added) > 1e-6 && `+ ${grams(added)}`],
    ["Factor for ethanol", factor && `× ${factor}`],
    ["Reported", factor && reported != null && `= ${grams(reported)} ± ${grams(r.reported_uncertainty_g)}`],
    ["As the procedure states it", r.stated && `${r.stated.value.toFixed(r.stated.decimals)} ${r.stated.unit}`],
    ["Standard", r.standard && `${r.standard.limit} ${r.stated?.unit ?? "g"}: ${r.standard.source}, ${r.standard.class}`],
    ["Recovery", r.recovery_error_pct != null && `${signed(r.recovery_error_pct)} % of ${grams(r.injected_g)}`],
  ];
}

/** A person's reason is left as it was typed. @param {string} note */
const worded = (note) => note.replace(/^.*?(?= Reason|$)/, plain);

/** @param {Result} r @param {[string, unknown][]} about */
export const result = (r, about) => card("", h("p", { class: "headline", id: "result" }, verdict(r), " ", figure(r)),
  facts([["Test", name(r.test)], ["Equipment", r.equipment?.name], ["Validity", validity(r)],
    ...working(r), ["Procedure", r.edition], ["Started by", r.started_by], ...about]),
  r.damage && h("p", {}, bad(`This record does not verify, so it has no verdict: ${r.damage}.`)),
  r.differences && h("p", {}, doubt(`The lab has changed this procedure from the built-in ${r.differs_from}.`)),
  r.preparation?.some((c) => c.status === "fail") && h("p", {}, bad("The preparation failed; see below.")),
  r.preparation?.some((c) => c.status !== "fail" && c.status !== "pass") && h("p", {}, doubt("Some of the preparation has not been entered.")),
  r.notes?.filter((note) => !note.startsWith("Corrected by ")).map((note) => h("p", {}, doubt(worded(note)))));

/** A part that is closed unless something in it is amiss. @param {string} title @param {boolean} open @param {unknown[]} content */
export const part = (title, open, ...content) => h("details", { class: "card", open }, h("summary", {}, h("h2", {}, title)), content);

/** @param {string} title @param {Check[] | undefined} all @param {unknown} [more] */
export const checkList = (title, all, more) => all &&
  part(`${title}: ${all.filter((c) => c.status === "pass").length} of ${all.length} passed`, all.some((c) => c.status === "fail" || more), checks(all), more);
