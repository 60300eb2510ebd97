// The lane as the camera reports it, around the car. Drawn in metres: x to the right, y ahead.

import { byId, colours, facts, fill, stroke, surface, trace, write } from "./dom.js";

const BEHIND_M = 10;
const AHEAD_M = 70;
const VIEW_M = 13; // across
const SQUEEZE = 0.62; // along the road, so that a curve can be seen

// A line `left` metres to the left of the middle of the front axle.
function alongLane({ lane_heading: heading, lane_curvature: curvature }, left) {
  const points = [];
  let [x, y, direction] = [-left, 0, -heading];
  const bend = curvature / Math.max(1 - curvature * left, 0.1);
  const step = (metres) => {
    direction += (bend * metres) / 2;
    [x, y] = [x - Math.sin(direction) * metres, y + Math.cos(direction) * metres];
    direction += (bend * metres) / 2;
  };
  for (let metre = 0; metre < BEHIND_M; metre++) step(-1);
  for (let metre = -BEHIND_M; metre <= AHEAD_M; metre++, step(1)) points.push([x, y]);
  return points;
}

function drawLane(pen, signals, steering) {
  const [left, right] = [signals.lane_left, -signals.lane_right];
  const band = (from, to, colour) => {
    trace(pen, [...alongLane(signals, from), ...alongLane(signals, to).reverse()]);
    fill(pen, colour);
  };
  band(left + 1.1, right - 1.1, "#1a212b");
  if (steering) band(left, right, "#17332c");
  for (const [edge, seen] of [
    [left + 0.08, signals.lane_left_seen],
    [right - 0.08, signals.lane_right_seen],
  ]) {
    trace(pen, alongLane(signals, edge));
    stroke(pen, seen ? colours.white : colours.line, 0.16);
  }
  pen.setLineDash([0.8, facts.travel_period / 2 - 0.8]);
  pen.lineDashOffset = signals.travel;
  for (const edge of [left + 1.5, right - 1.5]) {
    trace(pen, alongLane(signals, edge));
    stroke(pen, "#4a5a72", 0.2);
  }
  pen.setLineDash([]);
}

// In its true proportions.
function drawCar(pen, signals) {
  const { width, wheelbase } = facts;
  const [half, nose, tail] = [width / 2, 0.85, -wheelbase - 0.85];
  const box = (x, y, across, along, corner, colour) => {
    pen.beginPath();
    pen.roundRect(x, y, across, along, corner);
    fill(pen, colour);
  };
  box(-half, tail, width, nose - tail, [0.4, 0.4, 0.7, 0.7], "#d5deea");
  box(-half + 0.17, tail + 0.55, width - 0.34, -tail - 0.85, 0.35, "#18222f");
  box(-half + 0.22, tail + 1.05, width - 0.44, -tail - 2.05, 0.2, "#b3bfcf");
  for (const y of signals.indicator ? [nose - 0.5, tail] : []) {
    box(-signals.indicator * (half - 0.1) - 0.25, y, 0.5, 0.5, 0.25, colours.yellow);
  }
  if (signals.door_open) {
    trace(pen, [[-half, -0.6], [-half - 0.8, -1.5]]);
    stroke(pen, colours.yellow, 0.16);
  }
  if (signals.trunk_open) box(-half + 0.2, tail - 0.5, width - 0.4, 0.6, 0.15, colours.yellow);
  if (signals.obstacle) {
    trace(pen, [[-0.5, nose + 1], [0.5, nose + 1], [0, nose + 2]]);
    fill(pen, colours.red);
  }
}

export function drawRoad(signals, steering, parking) {
  const { pen, width, height } = surface("road");
  const known = signals.lane_left !== null && signals.lane_right !== null;
  const scale = Math.min(width / VIEW_M, height / 22);
  write(byId("road-note"), parking || (known ? "" : "no lane data"));
  pen.translate(width / 2, height - (facts.wheelbase + 3.4) * scale);
  pen.scale(scale, -scale);
  if (known) {
    pen.save();
    pen.scale(1, SQUEEZE);
    drawLane(pen, signals, steering);
    pen.restore();
  }
  drawCar(pen, signals);
}
