import { call, path, session, settings } from "./api.js";
import { card, fill, h } from "./dom.js";
import { attend } from "./parts/attention.js";
import { when } from "./parts/time.js";
import { audit } from "./views/audit.js";
import { cell } from "./views/cell.js";
import { health } from "./views/health.js";
import { history } from "./views/history.js";
import { importLogs } from "./views/import.js";
import { instruments } from "./views/instruments.js";
import { run } from "./views/run.js";
import { start } from "./views/start.js";
import { study } from "./views/study.js";
import { wall } from "./views/wall.js";

// Each screen returns its elements, and an update(status) if it is live.
const screens = { "": wall, cell, start, instruments, health, history, audit, run, study, overlay: study, import: importLogs };
const view = document.getElementById("view"), lost = document.getElementById("lost");
let screen, status, heardAt, nextAsk;

async function show() {
  const hash = location.hash;
  let next;
  try {
    const [name = "", ...rest] = hash.slice(2).split("?")[0].split("/").map(decodeURIComponent);
    next = await (Object.hasOwn(screens, name) ? screens[name] : wall)(status, ...rest);
  } catch (error) {
    next = { elements: [h("h1", {}, "This cannot be shown"), card("", h("p", { class: "bad" }, error.message))] };
  }
  if (hash !== location.hash) return;
  screen = next;
  fill(view, screen.elements);
  if (!document.activeElement?.closest("#asked, dialog")) view.focus({ preventScroll: true });
  screen.update?.(status);
}

function lose() {
  document.body.classList.add("lost");
  lost.hidden = false;
  lost.textContent = heardAt ? `No connection to the daemon. The values below are from ${when(heardAt, true)}, and are NOT live.` : "No connection to the daemon.";
}

function hear(latest) {
  const first = !status;
  status = latest;
  heardAt = new Date();
  document.body.classList.remove("lost");
  lost.hidden = true;
  const needy = status.cells.some((c) => c.prompt || c.alarms.some((a) => !a.acknowledged));
  document.title = needy ? "(!) shed" : "shed";
  attend(status);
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
    if (name === "unit") show();
  });
}

while (!session.role) {
  Object.assign(session, await call(path("session")).catch(() => new Promise((later) => { lose(); setTimeout(later, 1000); })));
}
document.body.classList.toggle("viewer", session.role === "viewer");
document.getElementById("zone").textContent = `Times are ${session.zone || "this computer's"}.`;
if (session.signed_in) {
  const signOut = () => call(path("session"), "DELETE").then(() => location.assign("signin.html"));
  document.getElementById("who").replaceWith(h("span", {}, `${session.user} (${session.role}) `, h("button", { onclick: signOut }, "Sign out")));
}
for (const event of ["hashchange", "redraw"]) addEventListener(event, () => status && show());
listen();
