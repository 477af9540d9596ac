// @ts-check
// What people entered for a run, and changing it afterwards.
import { path, session, settings } from "../api.js";
import { card, field, form, h, select, table } from "../dom.js";
import { postChecked } from "./ask.js";
import { forget, kept } from "./drafts.js";
import { name } from "./names.js";
import { earlierFacts, earlierTicks } from "./testform.js";
import { when } from "./time.js";
import { control, parse, reason, text, wrong } from "./typed.js";
import { facts, figure, toFahrenheit, verdict } from "./values.js";

const texts = ["name", "serial", "maker", "model", "family", "customer", "operator", "fuel", "fuel_lot"];
const numbers = ["model_year", "displacement_cc", "tank_l", "volume_ft3", "fuel_rvp_psi", "limit_g", "limit_g_per_gal"];
const ticks = ["walk_behind_mower", "hot_soak_counts", ...["no_canister", ...earlierTicks].map((word) => `preparation.${word}`)];
const preparation = ["drains", "fill_pct", "purge_bed_volumes", "engine_run_min", ...earlierFacts].map((word) => `preparation.${word}`);

/** @param {Result} r @param {Journal} journal @returns {Record<string, string[]>} */
function choices(r, journal) {
  if (!["diurnal", "diurnal-only", "hot-soak"].includes(r.test)) return { Entries: r.test === "retention" ? ["operator", "injected_g"] : ["operator"] };
  return {
    Entries: [...texts, ...numbers, ...ticks.slice(0, 2), ...(r.checks.some((c) => c.id === "latch_stop") ? ["latch_stop.hot_soak", "latch_stop.diurnal"] : [])],
    Preparation: [...preparation, ...ticks.slice(2)],
    "Alcohol (the response first)": ["response_factor", ...new Set(journal.readings?.map((reading) => `alcohol.${reading}`))],
  };
}

/** A latch stop is stored in °F. @param {string} word */
const inCelsius = (word) => word.startsWith("latch_stop.") && settings.unit === "C";

/** @param {string} word */
const title = (word) => (inCelsius(word) ? name(word).replace("°F", "°C") : name(word));

/** @param {string} word @param {string} typed */
function entry(word, typed) {
  if (texts.includes(word)) return typed;
  if (ticks.includes(word) || word === "preparation.drains") {
    if (!/^(yes|no)$/i.test(typed)) throw wrong("value", "Expected yes or no.");
    const yes = typed.toLowerCase() === "yes";
    return String(ticks.includes(word) ? yes : Number(yes));
  }
  const value = parse("value", typed);
  if (value === undefined) throw wrong("value", "Expected a number.");
  if (inCelsius(word)) return String(Math.round(toFahrenheit(value)));
  return word === "limit_g_per_gal" ? typed.replace(",", ".") : String(value);
}

/** @param {string} word @param {string} value */
function shown(word, value) {
  if (inCelsius(word)) return ((Number(value) - 32) / 1.8).toFixed(1);
  if (word === "preparation.drains") return value === "0" ? "no" : "yes";
  return word === "fuel" ? value.toUpperCase() : (ticks.includes(word) && { true: "yes", false: "no" }[value]) || value;
}

/** Draws the view again, with what has changed. */
export const redraw = () => dispatchEvent(new Event("redraw"));

/** @param {Result} r @param {Journal} journal */
function correction(r, journal) {
  const groups = Object.entries(choices(r, journal)).map(([label, all]) => h("optgroup", { label }, all.map((word) => h("option", { value: word }, title(word)))));
  const send = async (/** @type {HTMLFormElement} */ f) => {
    const word = control(f, "field").value;
    if (!await postChecked(path("runs", r.run, "notes"), { field: word, value: entry(word, text(f, "value")), text: reason(f, "text") })) return;
    forget(f);
    redraw();
  };
  return kept(`correction ${r.run}`, form({ class: "act", id: "correction" }, send, h("h3", {}, "Correct an entry, or add one"),
    h("div", { class: "fields" }, field("Entry", h("select", { name: "field" }, groups)), field("New value", h("input", { name: "value", autocomplete: "off" })),
      field("Reason", h("input", { name: "text", autocomplete: "off" }), true)), h("button", {}, "Correct it")));
}

/** @param {Result} r @param {Journal} journal */
export function entries(r, journal) {
  const order = [...texts, ...numbers], place = (/** @type {string} */ word) => (order.includes(word) ? order.indexOf(word) : order.length);
  const words = Object.keys(journal.entries).sort((a, b) => place(a) - place(b));
  return card("Entries", facts(words.map((word) => [title(word), shown(word, journal.entries[word])])),
    journal.changes && [h("h3", {}, "Corrections"), table(["Date", "By", "Entry", "Was", "Is", "Result before", "Reason"], journal.changes.map((c) =>
      [when(c.date), c.by, title(c.field), c.old ? shown(c.field, c.old) : "not entered", shown(c.field, c.new), [verdict(c.before), " ", figure(c.before)], c.reason]))],
    correction(r, journal));
}

/** A departure from one of shed's own limits can be accepted by an engineer. @param {Result} r */
export function acceptance(r) {
  const open = r.checks.filter((c) => c.status !== "pass" && !c.accepted && !c.apart && (c.value != null || c.id.startsWith("system_")) && /^(cell setting; )?Lab\b/.test(c.clause));
  const send = async (/** @type {HTMLFormElement} */ f) => {
    if (await postChecked(path("runs", r.run, "notes"), { accept: text(f, "check"), text: reason(f, "text") })) redraw();
  };
  return r.state === "finished" && session.decides && open.length > 0 && form({ class: "act" }, send, h("h3", {}, "Accept a departure from a Lab rule"),
    h("div", { class: "fields" }, field("Check", select("check", Object.fromEntries(open.map((c) => [c.id, name(c.id)])))),
      field("Why the result can stand", h("input", { name: "text", autocomplete: "off" }), true)), h("button", {}, "Accept it"));
}
