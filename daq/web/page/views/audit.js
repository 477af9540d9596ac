// @ts-check
// The audit trail: who changed what and when.
import { call, path } from "../api.js";
import { card, field, form, h, table } from "../dom.js";
import { when } from "../parts/time.js";
import { text } from "../parts/typed.js";

/** @typedef {{time: string, by?: string, where: string, what: string, old?: string, new?: string, reason?: string}} Change */

const mostShown = 500, daysShown = 90;

/** @returns {Promise<View>} */
export async function audit() {
  const recently = new Date(Date.now() - daysShown * 86400e3).toISOString().slice(0, 10);
  const query = new URLSearchParams(location.hash.split("?")[1] ?? { from: recently });
  /** @type {{changes: Change[]}} */
  const { changes } = await call(`${path("audit")}?${query}`);
  const go = (/** @type {HTMLFormElement} */ f) => {
    location.hash = `#/audit?${new URLSearchParams({ from: text(f, "from"), to: text(f, "to") })}`;
  };
  const day = (/** @type {string} */ name) => h("input", { name, type: "date", value: query.get(name) ?? "" });
  const rows = changes.slice(-mostShown).reverse().map((c) => [when(c.time), c.by, c.where, c.what, c.old, c.new, c.reason]);
  return {
    elements: [
      h("div", { class: "bar" }, h("h1", {}, "Audit trail"),
        h("a", { class: "button", download: true, href: `${path("audit")}?${query}&format=csv` }, "Export as CSV")),
      form({ class: "card" }, go,
        h("div", { class: "bar fields-row" }, field("From", day("from")), field("To", day("to")), h("button", { class: "primary" }, "Show"))),
      card("", rows.length > 0 ? table(["When", "Who", "Where", "What", "Was", "Is", "Reason"], rows) : h("p", { class: "soft" }, "Nothing was changed in these days."),
        changes.length > mostShown && h("p", { class: "soft" }, `The latest ${mostShown} of ${changes.length} are shown; the CSV has them all.`)),
    ],
  };
}
