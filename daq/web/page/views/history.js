// @ts-check
// The stored runs. The search is part of the address, so that going back finds it again.
import { call, path } from "../api.js";
import { card, field, form, h, select, table } from "../dom.js";
import { name } from "../parts/names.js";
import { when } from "../parts/time.js";
import { control } from "../parts/typed.js";
import { address, figure, link, tags, verdict } from "../parts/values.js";

const mostShown = 200, kinds = ["diurnal", "diurnal-only", "hot-soak", "retention", "background", "linearity"];

/** @param {Summary} r */
const row = (r) => [
  [link(r.run, "run", r.run), tags(r)], verdict(r), figure(r), r.equipment?.name, name(r.test), when(r.started),
  h("a", { href: `${path("runs", r.run, "export")}?format=pdf`, download: true }, r.report && !r.report.outdated ? r.report.number : "Draft"),
  h("input", { type: "checkbox", name: "run", value: r.run, "aria-label": `Compare ${r.run}` }),
];

/** @param {URLSearchParams} query */
function search(query) {
  const go = (/** @type {HTMLFormElement} */ f) => {
    location.hash = `#/history?${new URLSearchParams([...new FormData(f)].map(([key, value]) => [key, String(value)]))}`;
  };
  const f = form({ class: "card", id: "search" }, go, h("div", { class: "bar fields-row" },
    field("Equipment", h("input", { name: "equipment", type: "search" })), field("Family", h("input", { name: "family", type: "search", size: 12 })),
    field("Test", select("test", { "": "Any", ...Object.fromEntries(kinds.map((kind) => [kind, name(kind)])) })),
    field("From", h("input", { name: "from", type: "date" })), field("To", h("input", { name: "to", type: "date" })),
    field("Verdict", select("verdict", { "": "Any", pass: "Pass", fail: "Fail", none: "None" })), h("button", { class: "primary" }, "Search")));
  for (const [key, value] of query) if (control(f, key)) control(f, key).value = value;
  return f;
}

/** @param {HTMLFormElement} f */
function compare(f) {
  const runs = new FormData(f).getAll("run").map(String);
  if (runs.length < 2) throw new Error("Tick two runs or more.");
  location.hash = address("study", ...runs.reverse());
}

/** @returns {Promise<View>} */
export async function history() {
  const query = new URLSearchParams(location.hash.split("?")[1] ?? sessionStorage.getItem("search") ?? "");
  sessionStorage.setItem("search", String(query));
  /** @type {{runs: Summary[], total: number}} */
  const { runs, total } = await call(`${path("runs")}?${query}&latest=${mostShown}`).catch((error) => {
    sessionStorage.removeItem("search");
    throw error;
  });
  const list = form({ class: "card runs" }, compare, table(["Run", "Verdict", "Result", "Equipment", "Test", "Started", "Report", "Compare"], runs.reverse().map(row)),
    total > runs.length && h("p", { class: "soft" }, `The latest ${runs.length} of ${total} are shown; narrow the search for others.`),
    h("p", {}, h("button", {}, "Compare the ticked runs")));
  return {
    elements: [
      h("div", { class: "bar" }, h("h1", {}, "History"), h("a", { class: "button", href: "#/audit" }, "Audit trail"),
        h("a", { class: "button", download: true, href: `${path("runs")}?${query}&format=csv` }, "Export the list")),
      search(query), runs.length > 0 ? list : card("", h("p", { class: "soft" }, "No run matches.")),
    ],
  };
}
