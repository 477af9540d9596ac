// @ts-check
// The fields of a test, and the test that they make.
import { session } from "../api.js";
import { field, h, numeric, select } from "../dom.js";
import { name, plain } from "./names.js";
import { control, number, text } from "./typed.js";

const kinds = {
  diurnal: "Hot soak, then diurnal", "diurnal-only": "Diurnal alone", "hot-soak": "Hot soak alone",
  retention: "Retention check", background: "Background check", linearity: "FID linearity check",
};
const ofEquipment = "diurnal diurnal-only hot-soak", withDiurnal = "diurnal diurnal-only";

export const earlierFacts = ["soak_days", "soak_temp_c", "wall_in", "first_run_min", "valve_cycles", "pressure_cycles", "pressure_hours", "pressure_temp_c",
  "slosh_cycles", "slosh_hz", "slosh_m_s2", "canister_thermal_cycles", "canister_vibration_cycles"];
export const earlierTicks = ["equilibrium_data", "no_tank_pressure", "no_valves"];

/** @param {string} word */
const words = (word) => field(name(word), h("input", { name: word, autocomplete: "off" }));
/** @param {string} word @param {object} [attributes] */
const amount = (word, attributes) => field(name(word), numeric(word, attributes));
/** @param {string} word @param {string} [label] */
const tick = (word, label = name(word)) => h("label", { class: "tick" }, h("input", { type: "checkbox", name: word }), label);
/** @param {string} tests @param {string} title @param {unknown[]} children */
const group = (tests, title, ...children) => h("fieldset", { "data-tests": tests }, h("legend", {}, title), h("div", { class: "fields" }, children));

/** @param {unknown} copier is the control that copies from an earlier test */
export const fields = (copier) => [
  h("div", { class: "fields" }, field("Test", select("test", kinds)), words("operator")),
  group(ofEquipment, "What is tested", copier, words("name"), ["serial", "maker", "model", "family", "customer"].map(words),
    ["model_year", "displacement_cc", "tank_l", "volume_ft3"].map((word) => amount(word)), tick("walk_behind_mower"),
    field("Fuel", select("fuel", { "": "Choose…", e10: "E10", e0: "E0 (no ethanol)" })), words("fuel_lot"), amount("fuel_rvp_psi")),
  group(withDiurnal, "How it is tested",
    field("Procedure", select("procedure", { "": "The cell's own TP-902", ...Object.fromEntries(session.procedures.map((p) => [p, p])) })),
    field("Profile", select("profile", { "": "The procedure's", epa: `EPA, ${plain("72 °F to 96 °F")}` })), amount("days", { placeholder: "the procedure's" }),
    amount("limit_g", { placeholder: "the standard" }), amount("limit_g_per_gal"),
    field("Hot soak counts", select("hot_soak_counts", { "": "As the procedure says", no: "No", yes: "Yes" })), tick("repeat_if_invalid", "Repeat by itself if it is lost")),
  group(ofEquipment, "Checklist: before the engine is started",
    field(["1. Was the tank drained? ", h("small", {}, "before the fill")], select("drains", { "": "Choose…", "1.0": "Yes", "0.0": "No" })), // whole-number keys would sort first
    field(["2. Filled with test fuel to, % ", h("small", { id: "fill" })], numeric("fill_pct")),
    field(["3. Canister purge, bed volumes ", h("small", {}, "400 are asked for")], numeric("purge_bed_volumes")), tick("no_canister")),
  h("details", { "data-tests": ofEquipment }, h("summary", {}, "Preconditioning and durability (can be entered later)"),
    h("div", { class: "fields" }, earlierFacts.map((word) => amount(word)), earlierTicks.map((word) => tick(word)))),
  group(ofEquipment, "Proof of the cell",
    field("System checks", select("system_checks", { "": "Yes, if the cell has a propane valve", yes: "Yes", no: "No" }))),
  group("retention", "Propane", field("From", select("propane", { "": "The cell's usual", cylinder: "Weighed cylinder", orifice: "Timed valve" })),
    field("Grams", numeric("propane_g", { value: 4 }))),
  group("background", "Mixing", field("Mix first, hours", numeric("mix_hours", { value: 0 }))),
  h("div", { class: "fields" }, field("Not before (this queues it)", h("input", { name: "not_before", type: "datetime-local" })),
    field("Reason to test although the cell's checks are not current", h("input", { name: "reason", autocomplete: "off" }), true)),
];

/** Shows the fields that a kind of test has under a procedure. @param {HTMLFormElement} f @param {Procedure} procedure */
export function arrange(f, procedure) {
  for (const part of f.querySelectorAll("[data-tests]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-tests")?.split(" ").includes(control(f, "test").value));
  }
  const show = (/** @type {string} */ word, /** @type {boolean} */ shown) => control(f, word).closest("label")?.toggleAttribute("hidden", !shown);
  const asks = (/** @type {string} */ word) => procedure.preparation?.includes(word) ?? true;
  for (const word of ["drains", ...earlierFacts, ...earlierTicks, "no_canister"]) show(word, asks(word));
  show("purge_bed_volumes", asks("purge_bed_volumes") && !control(f, "no_canister").checked);
  show("limit_g", procedure.unit === "g/day");
  show("limit_g_per_gal", procedure.unit !== "g/day");
  f.querySelector("#fill")?.replaceChildren(`${procedure.numbers.fill_pct.value} % is asked for`);
}

/** What must be filled in before a start, where it is shown. */
export const required = ["operator", "name", "drains", "fill_pct", "purge_bed_volumes"];

/** @param {HTMLFormElement} f */
export function test(f) {
  /** @param {string[]} all @param {(word: string) => unknown} read */
  const each = (all, read) => Object.fromEntries(all.map((word) => [word, read(word)]));
  const texts = (/** @type {string[]} */ all) => each(all, (word) => text(f, word) || undefined);
  const numbers = (/** @type {string[]} */ all) => each(all, (word) => number(f, word));
  const yeses = (/** @type {string[]} */ all) => each(all, (word) => (text(f, word) ? text(f, word) === "yes" : undefined));
  const preparation = { ...numbers(["drains", "fill_pct", "purge_bed_volumes", ...earlierFacts]), ...yeses(["no_canister", ...earlierTicks]) };
  return {
    ...texts(["test", "operator", "customer", "fuel", "fuel_lot", "procedure", "reason", "propane"]),
    ...numbers(["days", "limit_g", "fuel_rvp_psi", "mix_hours", "propane_g"]), ...yeses(["hot_soak_counts", "repeat_if_invalid", "system_checks"]),
    equipment: { ...texts(["name", "maker", "model", "serial", "family"]), ...numbers(["model_year", "displacement_cc", "tank_l", "volume_ft3"]), ...yeses(["walk_behind_mower"]) },
    limit_g_per_gal: number(f, "limit_g_per_gal") && text(f, "limit_g_per_gal").replace(",", ".").replace(/^\./, "0."), // its decimals count
    profile: text(f, "profile") ? { name: text(f, "profile") } : undefined,
    preparation: Object.values(preparation).some((fact) => fact !== undefined) ? preparation : undefined,
  };
}
