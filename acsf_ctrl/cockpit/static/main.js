// The socket. The page draws the pictures that come, and decides nothing.

import { connectControls, releaseAll, showSettings } from "./controls.js";
import { facts } from "./dom.js";
import { drawPicture, drawOffline } from "./panels.js";
import { sound } from "./sounds.js";

const PATIENCE_MS = 1500;
const RETRY_MS = 1000;

let socket;
let watchdog;

function send(message) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function loseData() {
  sound([], 0);
  releaseAll();
  drawOffline();
}

function receive({ data }) {
  const message = JSON.parse(data);
  if (message.identity && message.identity !== facts.identity) return location.reload();
  clearTimeout(watchdog);
  watchdog = setTimeout(loseData, PATIENCE_MS);
  if (!message.identity) {
    sound(message.paused ? [] : message.tones, PATIENCE_MS / 1000);
    drawPicture(message);
    showSettings(message.settings);
  }
  send("next");
}

function connect() {
  socket = new WebSocket(`ws://${location.host}/socket`);
  socket.onmessage = receive;
  socket.onclose = () => {
    loseData();
    setTimeout(connect, RETRY_MS);
  };
}

connect();
connectControls(send);
