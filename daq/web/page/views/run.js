// @ts-check
// One run: its result, entries, checks, charts, journal and report.
import { call, path, settings } from "../api.js";
import { charts } from "../charts.js";
import { card, field, form, h, table } from "../dom.js";
import { forget, kept } from "../parts/drafts.js";
import { acceptance, entries, redraw } from "../parts/entries.js";
import { findings, systemChecks } from "../parts/findings.js";
import { lines } from "../parts/lines.js";
import { name, plain } from "../parts/names.js";
import { checkList, part, result } from "../parts/result.js";
import { review } from "../parts/review.js";
import { when } from "../parts/time.js";
import { reason } from "../parts/typed.js";
import { tags } from "../parts/values.js";

/** @param {string} runName @param {Line[]} all */
function notes(runName, all) {
  const add = async (/** @type {HTMLFormElement} */ f) => {
    await call(path("runs", runName, "notes"), "POST", { text: reason(f, "note") });
    forget(f);
    redraw();
  };
  return card("Notes", lines(all), kept(`note ${runName}`, form({ class: "act" }, add,
    h("div", { class: "fields" }, field("Add a note (it cannot be changed afterwards)", h("input", { name: "note", autocomplete: "off" }), true)), h("button", {}, "Add the note"))));
}

/** @param {Result} r */
const holes = (r) => r.holes && part("Holes in the record", false, table(["From, h", "Length, s", "What"],
  r.holes.slice(0, 100).map((x) => [(x.from_s / 3600).toFixed(2), String(x.to_s - x.from_s), x.what.includes(" ") ? plain(x.what) : name(x.what)])));

const formats = { pdf: "PDF report", html: "HTML", xlsx: "Workbook", csv: "CSV", json: "JSON" };

/** @param {Status} _ @param {string} runName @returns {Promise<View>} */
export async function run(_, runName) {
  /** @type {[Result, Journal]} */
  const [r, journal] = await Promise.all([call(path("runs", runName)), call(`${path("runs", runName, "journal")}?unit=${settings.unit}`)]);
  const plots = charts(), all = journal.lines ?? [], of = (/** @type {string[]} */ ...kinds) => all.filter((line) => kinds.includes(line.kind));
  const downloads = Object.entries(formats).map(([format, text]) => h("a", { class: format === "pdf" ? "button primary" : "button", id: format, download: true,
    href: `${path("runs", runName, "export")}?format=${format}&unit=${settings.unit}` }, text));
  return {
    elements: [
      h("div", { class: "bar" }, h("h1", {}, runName, tags(r)), downloads),
      h("div", { class: "halves" }, h("div", {}, result(r, [["Operator", r.operator], ["Started", when(r.started)], ["State", r.state]]), review(r, journal)), entries(r, journal)),
      findings(r), systemChecks(r), checkList("Checks", r.checks, acceptance(r)), checkList("Preparation", r.preparation),
      part(`Alarms: ${of("alarm").length}`, of("alarm").length > 0, lines(of("alarm", "cleared", "ack"))), notes(runName, of("note")),
      holes(r), part("Journal", false, lines(all)), plots,
    ],
    update: () => plots.show([runName]),
  };
}
