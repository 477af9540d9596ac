import { call, path, session, settings } from "./api.js";
import { cell } from "./cell.js";
import { air, cells } from "./cells.js";
import { card, fill, h, region } from "./dom.js";
import { history } from "./history.js";
import { instruments } from "./instruments.js";
import { overlay, run } from "./run.js";
import { start } from "./start.js";
import { link, spoken } from "./words.js";

// Each screen returns its elements, and an update(status) if it is live.
const screens = { "": cells, cell, start, instruments, history, run, overlay };
const view = document.getElementById("view"), lost = document.getElementById("lost");
let screen, status, heardAt, nextAsk;

async function show() {
  const hash = location.hash;
  const [name = "", ...rest] = hash.slice(2).split("/").map(decodeURIComponent);
  let next;
  try {
    next = await (screens[name] ?? cells)(status, ...rest);
  } catch (error) {
    next = { elements: card("This cannot be shown", h("p", { class: "bad" }, error.message)) };
  }
  if (hash !== location.hash) return;
  screen = next;
  fill(view, screen.elements).focus({ preventScroll: true });
  screen.update?.(status);
}

// Each cell's active critical alarms stand above every view. The concentration is kept apart from them, so that
// a screen reader announces an alarm once, and not at each new reading.
const dangers = new Map();
function showDangers() {
  for (const c of status.cells) {
    if (!dangers.has(c.name)) {
      const alarms = region({ role: "alert" }, (all) => all.map((a) => h("p", {}, link(c.name, "cell", c.name), ` ✗ ${spoken(a.name)}: ${a.text}`)));
      const reading = h("b", { class: "live" }), element = h("div", {}, alarms, reading);
      dangers.set(c.name, { element, alarms, reading });
      document.getElementById("dangers").append(element);
    }
    const { element, alarms, reading } = dangers.get(c.name), active = c.alarms.filter((a) => a.active && a.severity === "critical");
    element.hidden = active.length === 0;
    alarms.update(active.map(({ name, text }) => ({ name, text })));
    reading.textContent = air(c);
  }
}

function lose() {
  document.body.classList.add("lost");
  lost.hidden = false;
  lost.textContent = heardAt ? `No connection to the daemon. The values below are from ${heardAt.toLocaleTimeString()}, and are NOT live.` : "No connection to the daemon.";
}

function hear(latest) {
  const first = !status;
  status = latest;
  heardAt = new Date();
  document.body.classList.remove("lost");
  lost.hidden = true;
  const needy = status.cells.some((c) => c.prompt || c.alarms.some((a) => !a.acknowledged));
  document.title = needy ? "(!) shed" : "shed";
  showDangers();
  if (first) show();
  else screen?.update?.(status);
}

// The page asks each second and holds no connection open, so that any number of tabs leave one free for Abort.
// A cable that is pulled gives no error, so silence counts as loss too.
async function listen() {
  try {
    hear(await call(`${path("status")}?shared=true`, "GET", undefined, 3000));
  } catch (error) {
    if (!error.daemon) console.error(error);
    lose();
  }
  clearTimeout(nextAsk);
  nextAsk = setTimeout(listen, 1000);
}

// A browser slows the timers of a tab that is hidden, so what it shows on coming back is old.
document.addEventListener("visibilitychange", () => {
  if (document.hidden || Date.now() - heardAt < 3000) return;
  lose();
  listen();
});

for (const name of ["by", "unit"]) {
  const control = document.getElementById(name);
  control.value = settings[name];
  control.addEventListener("change", () => {
    localStorage.setItem(name, control.value);
    if (name === "unit" && !location.hash.startsWith("#/start")) show();
  });
}

Object.assign(session, await call(path("session")).catch(lose));
document.body.classList.toggle("viewer", session.role === "viewer");
if (session.signed_in) fill(document.getElementById("who"), `${session.user} (${session.role})`);
addEventListener("hashchange", () => status && show());
listen();
