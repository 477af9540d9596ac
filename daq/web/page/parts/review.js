// @ts-check
// A run's report: its drafts and revisions, its approval, and the check of its record.
import { call, path, session, settings } from "../api.js";
import { card, field, fill, form, h } from "../dom.js";
import { dialog } from "./ask.js";
import { redraw } from "./entries.js";
import { when } from "./time.js";
import { text } from "./typed.js";
import { bad, doubt, figure, good, verdict } from "./values.js";

/** @param {Result} r */
function approve(r) {
  const send = async (/** @type {HTMLFormElement} */ f) => {
    /** @type {{warnings?: string[]}} */
    const { warnings } = await call(path("runs", r.run, "approve"), "POST", { text: text(f, "text"), digest: r.digest });
    redraw();
    if (warnings) throw new Error(warnings.join(" "));
  };
  return dialog({ title: `Approve ${r.run}?`, no: "Not yet", yes: "Approve and issue", send },
    h("p", {}, r.equipment?.name, " ", verdict(r), " ", figure(r)), h("p", {}, `Its report is issued and signed, with ${session.signed_in ? session.user : settings.by || "your name"} as the reviewer.`),
    field("Remark, if any", h("input", { name: "text", autocomplete: "off" }), true));
}

/** @param {string} run */
function verification(run) {
  const found = h("p", { role: "status" });
  const verify = async (/** @type {HTMLFormElement} */ f) => {
    const v = await call(`${path("runs", run, "verify")}?${new URLSearchParams({ digest: text(f, "digest") })}`);
    const then = v.then ? ` It had that digest at entry ${v.then.entry} of ${v.entries}.` : "";
    const intact = `The record is intact, and ${v.seal?.signed ? `signed with the key ${v.seal.key}` : "not signed"}.${then}`;
    if (!v.ok) fill(found, bad(v.problem));
    else fill(found, v.then?.replaced ? doubt(`Do not use that report: ${v.then.replaced}. ${intact}`) : good(intact));
  };
  return form({}, verify, h("div", { class: "bar fields-row" }, field("A report's digest, if you have one", h("input", { name: "digest", autocomplete: "off" })),
    h("button", {}, "Verify the record")), found);
}

/** @param {Result} r @param {Journal} journal */
export function review(r, journal) {
  const inForce = r.report && !r.report.outdated;
  const lacksNotes = inForce && Boolean(r.report?.notes_since);
  return card("Report",
    lacksNotes && h("p", {}, doubt("The issued report lacks a note that was added since. Approve it again to print the note.")),
    !inForce && h("p", {}, doubt(r.report ? "DRAFT: it has changed since it was approved." : "DRAFT: it has not been approved.")),
    journal.issues?.map((i) => h("p", {}, h("a", { href: `${path("runs", r.run, "export")}?format=pdf&revision=${i.revision}`, download: true },
      `Report ${i.number}, revision ${i.revision}`), `, approved by ${i.by} on ${when(i.date)}`)),
    session.approves && r.state !== "running" && !r.damage && (!inForce || lacksNotes) && h("p", {}, h("button", { onclick: () => approve(r) }, "Approve…")),
    verification(r.run), r.digest && h("p", { class: "soft" }, `Digest: ${r.digest}`));
}
