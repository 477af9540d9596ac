import { h, region } from "./dom.js";
import { bad, degrees, doubt, figure, good, grams, hours, link, simulated, spoken, verdict, when } from "./words.js";

export function find(status, name) {
  const found = status.cells.find((c) => c.name === name);
  if (!found) throw new Error(`There is no cell called ${name}.`);
  return found;
}

export function figures(c) {
  const one = (name, value, detail) => h("div", {}, h("dt", {}, name), h("dd", {}, h("b", {}, value), detail));
  return [
    !c.scanning && h("p", {}, bad("The daemon is not scanning this cell: its values are not live.")),
    h("dl", { class: c.scanning ? "figures" : "figures stale" },
      one("Phase", spoken(c.phase), c.step ?? "no test is running"),
      c.run !== "" && one("Time left", hours(c.remaining_s ?? 0), `ends about ${when(c.expected_finish)}`),
      one("Walls", degrees(c.walls_f), `target ${degrees(c.target_f)}`),
      c.run !== "" && one("So far", grams(c.outlook?.so_far_g), c.limit_g != null && `limit ${c.limit_g} g`)),
  ].flat().filter(Boolean);
}

// What the sensors show of the enclosure's air at this moment.
export function air(c) {
  if (!c.scanning) return "The concentration is not known: the cell is not being scanned.";
  const [hc, lel] = ["hc", "lel"].map((role) => c.channels.find((ch) => ch.role === role));
  const fid = hc.value != null ? `${hc.value.toFixed(hc.value < 100 ? 1 : 0)} ppmC` : hc.over_range ? "OVER RANGE" : "not known";
  return `Concentration: ${fid}` + (lel?.unit === "%" && lel.value != null ? `; gas detector: ${lel.value.toFixed(0)} % LEL` : "");
}

export const standing = (due) => {
  const check = spoken(due.check), day = due.next_due?.slice(0, 10);
  return due.state === "current" ? good(`${check}: due ${day}`)
    : bad(`${check}: ${{ overdue: `overdue since ${day}`, failed: "failed", repaired: "due after a repair", never: "never passed" }[due.state]}`);
};

export const last = (c) => c.last && h("p", {}, "Last: ", link(c.last.run, "run", c.last.run), " ", verdict(c.last), " ", figure(c.last));

function attention(c) {
  const lapsed = c.standing.filter((due) => due.state !== "current"), cleared = c.alarms.filter((a) => !a.active).map((a) => spoken(a.name));
  return [
    c.prompt && h("p", {}, doubt(`Waiting for you: ${c.prompt.text}`)),
    c.broken?.length > 0 && h("p", {}, bad(`Has failed: ${c.broken.map((check) => spoken(check.id)).join(", ")}`)),
    c.alarms.filter((a) => a.active).map((a) => h("p", {}, (a.severity === "critical" ? bad : doubt)(`${spoken(a.name)}: ${a.text}`))),
    cleared.length > 0 && h("p", {}, doubt(`Cleared, but not acknowledged: ${cleared.join(", ")}`)),
    h("p", {}, c.alarms.length === 0 && [good("No alarms"), "  "], lapsed.length === 0 ? good("Checks are current") : lapsed.map((due) => [standing(due), " "])),
  ];
}

export function cells(status) {
  const cards = status.cells.map((first) => {
    const numbers = region({ class: "live" }, (c) => [figures(c), attention(c)]), before = region({}, last);
    return {
      element: h("section", { class: "card" }, h("h2", {}, link(first.name, "cell", first.name), simulated(first.simulated)), numbers, before),
      update(c) { numbers.update(c); before.update({ last: c.last }); },
    };
  });
  return {
    elements: h("div", { class: "cells" }, cards.map((c) => c.element)),
    update: (now) => now.cells.forEach((c, i) => cards[i]?.update(c)),
  };
}
