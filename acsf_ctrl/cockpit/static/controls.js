// Mouse and keyboard. A control shows the setting that the server reports, not the click.

import { all, byId, facts, fixed, make, percent, write } from "./dom.js";

const HEARTBEAT_MS = 100;
const ECHO_MS = 500;

const buttons = all("button[data-kind]");
const sliders = all("input[type=range]");
const rows = all("#messages li:has(button)");
const held = new Set();
const asked = new Map();
let settings = {};
let selected = 0;
let send;

// Until the server has echoed a command, the next one builds on what was asked for.
function current(name) {
  const last = asked.get(name);
  return last && performance.now() - last.time < ECHO_MS ? last.value : settings[name];
}

function set(name, value) {
  asked.set(name, { value, time: performance.now() });
  send([name, value]);
}

function hold(name, down) {
  if (down === held.has(name)) return;
  held[down ? "add" : "delete"](name);
  send([name, down]);
}

export function releaseAll() {
  for (const name of held) hold(name, false);
}

export function showSettings(reported) {
  settings = reported;
  for (const [name, { value }] of asked) if (settings[name] === value) asked.delete(name);
  for (const button of buttons) {
    const { kind, name, value } = button.dataset;
    const pressed = String(settings[name]) === (value ?? "true");
    if (kind !== "action" && button.ariaPressed !== String(pressed)) button.ariaPressed = pressed;
  }
  for (const slider of sliders) {
    const { name, unit } = slider.dataset;
    const value = current(name);
    if (Number(slider.value) !== value && !slider.matches(":active")) slider.value = value;
    const whole = `${fixed(value, 2)} of ${fixed(Number(slider.max), 2)} s`;
    write(slider.nextElementSibling, unit ? `${value} ${unit}` : whole);
  }
}

function click({ kind, name, value }) {
  if (kind === "switch") set(name, !current(name));
  if (kind === "action") send([name, true]);
  if (kind === "choice") set(name, Number(value));
  if (kind === "tamper") set(name, current(name) === value ? "" : value);
}

function select(index) {
  selected = (index + rows.length) % rows.length;
  rows.forEach((row, each) => row.classList.toggle("selected", each === selected));
}

function nudge(slider, direction) {
  const { name, stride } = slider.dataset;
  const value = (current(name) ?? 0) + direction * Number(stride);
  set(name, Math.min(Math.max(value, 0), Number(slider.max)));
}

const keyOf = ({ key }) => (key.length === 1 ? key.toLowerCase() : key);

// Space and Enter belong to a button that was reached with Tab.
function buttonFor(event) {
  const key = keyOf(event);
  if ([" ", "Enter"].includes(key) && event.target.matches("button")) return event.target;
  const inRow = rows.length ? all("button", rows[selected]) : [];
  const keyed = [...all("[data-key]"), ...inRow];
  return keyed.find(({ dataset }) => key === (dataset.key ?? dataset.rowKey));
}

function keyDown(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const key = keyOf(event);
  const button = buttonFor(event);
  const slider = sliders.find(({ dataset }) => [dataset.down, dataset.up].includes(key));
  if (button?.dataset.kind === "hold") {
    if (!event.repeat) hold(button.dataset.name, true); // a key that repeats is no fresh press
  } else if (button) {
    if (!event.repeat) button.click();
  } else if (slider) {
    nudge(slider, key === slider.dataset.up ? 1 : -1);
  } else if (rows.length && ["j", "k"].includes(key)) {
    select(selected + (key === "j" ? 1 : -1));
    rows[selected].scrollIntoView({ block: "nearest" });
  } else {
    return;
  }
  event.preventDefault();
}

function keyUp(event) {
  const button = buttonFor(event);
  if (button?.dataset.kind === "hold") hold(button.dataset.name, false);
  if (event.key === "Meta") releaseAll(); // macOS reports no key that comes up under it
  if (button) event.preventDefault();
}

function connectButton(button) {
  const { kind, name } = button.dataset;
  button.addEventListener("click", () => click(button.dataset));
  if (kind !== "hold") return;
  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    button.setPointerCapture(event.pointerId);
    hold(name, true);
  });
  for (const end of ["pointerup", "pointercancel", "lostpointercapture", "blur"]) {
    button.addEventListener(end, () => hold(name, false));
  }
}

function connectScrubber(slider) {
  const marks = make("div", ...facts.marks.map((time) => {
    const mark = make("i");
    mark.style.left = percent(time / slider.max);
    return mark;
  }));
  marks.id = "marks";
  byId("scrubber").append(marks);
  byId("events").classList.add("seekable");
  byId("events").addEventListener("click", ({ target }) => {
    const row = target.closest("li");
    if (!row) return;
    set("paused", true);
    set("position", Number(row.dataset.time));
  });
}

export function connectControls(sender) {
  send = sender;
  buttons.forEach(connectButton);
  for (const slider of sliders) {
    slider.addEventListener("input", () => set(slider.dataset.name, Number(slider.value)));
  }
  if (byId("scrubber")) connectScrubber(sliders[0]);
  rows.forEach((row, index) => row.addEventListener("click", () => select(index)));
  if (rows.length) select(0);
  byId("lamp-check").addEventListener("click", () => {
    document.body.classList.add("checking");
    setTimeout(() => document.body.classList.remove("checking"), 1500);
  });

  addEventListener("keydown", keyDown);
  addEventListener("keyup", keyUp);
  // After a click, Space is Pause again.
  addEventListener("click", ({ detail }) => detail && document.activeElement.blur());
  // Nor does a click take the focus, whose loss would release a second control.
  for (const button of buttons) button.onmousedown = (event) => event.preventDefault();
  for (const end of ["blur", "pagehide", "contextmenu"]) addEventListener(end, releaseAll);
  for (const end of ["visibilitychange", "freeze"]) document.addEventListener(end, releaseAll);
  setInterval(() => held.size && send("beat"), HEARTBEAT_MS);
}
