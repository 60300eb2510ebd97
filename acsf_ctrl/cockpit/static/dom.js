// Small helpers. Text only ever goes in through `textContent`.

export const facts = JSON.parse(document.body.dataset.facts);

export const byId = (id) => document.getElementById(id);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const percent = (share) => `${100 * share}%`;

export function fixed(value, digits) {
  return value === null ? "–" : value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");
}

export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

const style = getComputedStyle(document.documentElement);
const NAMES = ["raised", "line", "grey", "white", "green", "yellow", "red", "blue"];
export const colours = Object.fromEntries(
  NAMES.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]),
);

// A cleared canvas, in CSS pixels.
export function surface(id) {
  const canvas = byId(id);
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.lineJoin = "round";
  return { pen, width, height };
}

// A null among the points leaves a gap.
export function trace(pen, points) {
  pen.beginPath();
  points.forEach((point, index) => point && pen[points[index - 1] ? "lineTo" : "moveTo"](...point));
}

export function stroke(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

export function fill(pen, colour) {
  pen.fillStyle = colour;
  pen.fill();
}
