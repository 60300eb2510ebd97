// The speedometer, the steering wheel and the chart of lateral acceleration.

import { byId, colours, facts, fill, fixed, make, stroke, surface, trace, write } from "./dom.js";

const TURN = 2 * Math.PI;

function arc(pen, radius, from, to, colour, width) {
  pen.beginPath();
  pen.arc(0, 0, radius, from, to);
  stroke(pen, colour, width);
}

export function drawDial(kmh) {
  write(byId("speed"), fixed(kmh, 0));
  const { pen, width, height } = surface("dial");
  const radius = Math.max(Math.min(width, height) / 2 - 8, 20);
  const top = Math.max(200, Math.ceil(facts.speed_range[1] / 40) * 40);
  const angle = (speed) => TURN * (0.375 + (0.75 * Math.min(Math.abs(speed), top)) / top);
  pen.translate(width / 2, height / 2);
  arc(pen, radius - 6, angle(0), angle(top), colours.raised, 8);
  arc(pen, radius + 3, ...facts.speed_range.map(angle), "#2c7a52", 2);
  arc(pen, radius - 6, angle(0), angle(kmh), colours.blue, 8);
  pen.fillStyle = colours.grey;
  for (let speed = 0; speed <= top; speed += 10) {
    const at = (inset) => [Math.cos, Math.sin].map((f) => f(angle(speed)) * (radius - inset));
    trace(pen, [at(13), at(speed % 20 ? 16 : 19)]);
    stroke(pen, "#4a5a72", 1.2);
    if (speed % 40 === 0 && radius > 80) pen.fillText(speed, ...at(32));
  }
}

export function drawWheel(angle, held, steering) {
  const grip = held === null ? "" : held ? "held" : "not held";
  write(byId("grip"), [grip, steering && "system steers"].filter(Boolean).join(" · "));
  const { pen, width, height } = surface("wheel");
  const radius = 52;
  const colour = steering ? colours.green : "#4a5a72";
  pen.translate(width / 2, height / 2 - 8);
  pen.rotate(-angle);
  pen.beginPath();
  pen.moveTo(-radius, 2);
  pen.quadraticCurveTo(0, -16, radius, 2);
  pen.moveTo(0, 0);
  pen.lineTo(0, radius);
  stroke(pen, colours.line, 13);
  arc(pen, 9, 0, TURN, colours.line, 18);
  arc(pen, radius, 0, TURN, colour, 9);
  arc(pen, radius, TURN * 0.74, TURN * 0.76, colours.white, 9);
  for (const side of held ? [-1, 1] : []) {
    pen.beginPath();
    pen.roundRect(side * radius - 10, -20, 20, 32, 9);
    fill(pen, colours.white);
  }
}

export function drawChart({ now, limit, over, step_s: step, values, limits }) {
  byId("ay").replaceChildren(fixed(now, 1), make("small", ` of ${fixed(limit, 1)} m/s²`));
  byId("ay").dataset.colour = over ? "red" : "white";
  const { pen, width, height } = surface("chart");
  const [left, bottom] = [18, height - 16];
  const top = Math.max(facts.greatest_ay + 0.5, ...values.map(Math.abs));
  const pitch = (step * (width - left)) / facts.chart_s;
  const x = (index) => width - (values.length - 1 - index) * pitch;
  const y = (value) => (bottom / 2) * (1 - value / top);
  const line = (series, sign) => series.map((v, index) => v !== null && [x(index), y(sign * v)]);

  pen.fillStyle = colours.grey;
  for (const level of [-2, 0, 2].map((each) => each * Math.ceil(top / 5))) {
    trace(pen, [[left, y(level)], [width, y(level)]]);
    stroke(pen, colours.line, 1);
    pen.fillText(level, 7, y(level));
  }
  pen.textAlign = "left";
  pen.fillText(`${facts.chart_s} s ago`, left, height - 6);
  pen.textAlign = "right";
  pen.fillText("now", width, height - 6);
  pen.setLineDash([5, 4]);
  for (const sign of [-1, 1]) {
    trace(pen, line(limits, sign));
    stroke(pen, colours.red, 1.2);
  }
  pen.setLineDash([]);
  trace(pen, line(values, 1));
  stroke(pen, colours.blue, 2);
}
