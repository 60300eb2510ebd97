// Everything that is text, a lamp or a bar.

import { drawChart, drawDial, drawWheel } from "./dials.js";
import { all, byId, facts, fixed, make, percent, write } from "./dom.js";
import { drawRoad } from "./road.js";

const CLOCK_END_S = facts.deadlines.at(-1)[0];
const drawn = new Map();

for (const [seconds, word] of facts.deadlines) {
  const label = make("span", `${seconds} s ${word}`);
  label.style.right = percent(1 - seconds / CLOCK_END_S);
  byId("deadlines").append(label);
}
addEventListener("resize", () => drawn.clear());

function onChange(draw, ...values) {
  const text = JSON.stringify(values);
  if (drawn.get(draw) !== text) draw(...values);
  drawn.set(draw, text);
}

export function drawPicture(picture) {
  const { lost, lamps, signals, steering } = picture;
  document.body.classList.remove("offline");
  document.body.dataset.tick = picture.tick;
  write(byId("time"), `${fixed(picture.time, 2)} s`);
  onChange(drawHeadline, lost ? noData(lost) : picture.headline);
  onChange(drawLamps, lamps, picture.tones, picture.lamp_check && !lost);
  onChange(drawDial, picture.kmh);
  onChange(drawWheel, signals.steering_angle, signals.held, steering);
  onChange(drawRoad, signals, steering, picture.parking);
  onChange(drawClock, picture.hands_off_s, lamps);
  onChange(drawCorrections, picture.corrections);
  onChange(drawChart, picture.ay);
  onChange(drawMessages, picture.messages);
  onChange(drawEvents, picture.events);
}

export function drawOffline() {
  document.body.classList.add("offline");
  onChange(drawHeadline, noData("The connection to acsf cockpit is lost"));
  onChange(drawLamps, {}, [], false);
  onChange(drawDial, null);
  onChange(drawWheel, null, null, false);
  onChange(drawClock, null, {});
}

function noData(detail) {
  return { symbol: "", colour: "yellow", title: "No data", detail, paragraph: "" };
}

function drawHeadline(headline) {
  byId("cluster").dataset.colour = headline.colour;
  for (const each of all("[data-symbol]")) each.hidden = each.dataset.symbol !== headline.symbol;
  for (const part of ["title", "detail", "paragraph"]) write(byId(part), headline[part]);
}

function drawLamps(lamps, tones, checking) {
  byId("cluster").classList.toggle("checking", checking);
  for (const lamp of all("[data-lamp]")) lamp.dataset.state = lamps[lamp.dataset.lamp] ?? "unknown";
  for (const tone of all("[data-tone]")) {
    tone.classList.toggle("on", tones.includes(tone.dataset.tone));
  }
}

function drawClock(seconds, lamps) {
  const colour = lamps.hands_red === "lit" ? "red" : lamps.hands === "lit" ? "yellow" : "white";
  write(byId("hands-off"), seconds === null ? "–" : `${fixed(seconds, 1)} s`);
  byId("hands-off").dataset.colour = byId("hands-bar").dataset.colour = colour;
  byId("hands-bar").style.width = percent(Math.min(seconds / CLOCK_END_S, 1));
}

function drawCorrections({ spans, count }) {
  write(byId("correction-count"), fixed(count, 0));
  const bars = spans.map(({ from, to, counted }) => {
    const bar = make("i");
    bar.className = counted ? "" : "uncounted";
    bar.title = counted ? "counted" : "not counted";
    bar.style.right = percent(1 - to);
    bar.style.width = percent(to - from);
    return bar;
  });
  byId("corrections").replaceChildren(...bars);
}

function drawMessages(messages) {
  all("#messages li").forEach((row, index) => {
    const { state, rate, dropped } = messages[index];
    const output = row.querySelector("output");
    row.dataset.colour = state === "ok" ? "green" : state === "silent" ? "red" : "yellow";
    write(output, state === "ok" ? `${dropped ? `${dropped} bad · ` : ""}${rate}/s` : state);
    output.title = `${rate} good frames a second, ${dropped} dropped so far`;
  });
}

function drawEvents(events) {
  const rows = events.map(([time, what, why, paragraph]) => {
    const text = make("b", what, make("small", why));
    const row = make("li", make("time", fixed(time, 2)), text, make("cite", paragraph));
    row.dataset.time = time;
    return row;
  });
  byId("events").replaceChildren(...rows.reverse());
}
