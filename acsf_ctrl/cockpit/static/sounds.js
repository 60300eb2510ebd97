// The acoustic signals (5.4.1.3). They differ in pitch, rhythm and timbre.

import { byId, write } from "./dom.js";

const TURN = 2 * Math.PI;
const RATE = 44100;

// Each note is [start, length, first Hz, last Hz]; `partials` are the overtones' strengths.
const SOUNDS = {
  hands_tone: {
    period: 0.8, loudness: 0.3, fade: 9, partials: [1, 0.25],
    notes: [[0, 0.16, 880, 880], [0.2, 0.2, 880, 880]],
  },
  // A siren: the only one that sweeps, that never pauses, and by far the loudest.
  emergency_tone: {
    period: 0.3, loudness: 0.7, fade: 0, partials: [1, 0, 0.35, 0, 0.2],
    notes: [[0, 0.3, 1100, 2300]],
  },
  csf_tone: {
    period: 1, loudness: 0.28, fade: 3, partials: [1, 0, 0.15],
    notes: [[0, 0.25, 440, 440], [0.25, 0.35, 587, 587]],
  },
  // Like a rumble strip.
  boundary_tone: {
    period: 0.125, loudness: 0.35, fade: 12, partials: [1, 0.7, 0.5, 0.35, 0.2],
    notes: [[0, 0.075, 196, 196]],
  },
  end_tone: {
    period: 1.5, loudness: 0.3, fade: 6, partials: [1],
    notes: [[0, 0.2, 1047, 1047], [0.2, 0.2, 784, 784], [0.4, 0.6, 523, 523]],
  },
};

export function samplesOf(name) {
  const { period, loudness, fade, partials, notes } = SOUNDS[name];
  const samples = new Float32Array(Math.round(period * RATE));
  const strength = loudness / partials.reduce((sum, each) => sum + each);
  for (const [start, length, first, last] of notes) {
    for (let index = 0; index < length * RATE; index++) {
      const time = index / RATE;
      const phase = TURN * time * (first + ((last - first) * time) / (2 * length));
      const edge = Math.min(time / 0.004, (length - time) / 0.004, 1); // against clicks
      const wave = partials.reduce((sum, each, n) => sum + each * Math.sin((n + 1) * phase), 0);
      samples[Math.round(start * RATE) + index] = strength * edge * Math.exp(-fade * time) * wave;
    }
  }
  return samples;
}

const audio = new AudioContext();
const playing = new Map();
const button = byId("mute");
let muted = false;

function start(name) {
  const samples = samplesOf(name);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: RATE });
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(audio, { buffer, loop: true });
  source.onended = () => playing.get(name) === source && playing.delete(name);
  source.connect(audio.destination);
  source.start();
  playing.set(name, source);
}

// Each ends by itself after `seconds`, on the audio clock, even if this page freezes.
export function sound(tones, seconds) {
  const wanted = muted ? [] : tones;
  for (const [name, source] of playing) {
    if (wanted.includes(name)) continue;
    source.stop();
    playing.delete(name);
  }
  for (const name of wanted) {
    if (!playing.has(name)) start(name);
    playing.get(name).stop(audio.currentTime + seconds);
  }
}

// A browser keeps a page silent until it has been clicked or typed in.
function showState() {
  const blocked = audio.state !== "running" && !muted;
  button.classList.toggle("blocked", blocked);
  button.setAttribute("aria-pressed", muted);
  write(button.firstChild, blocked ? "Enable sound" : muted ? "Muted" : "Mute");
}

let gestured = false;
button.addEventListener("click", () => {
  muted = gestured || audio.state === "running" ? !muted : false;
  if (muted) sound([], 0);
  showState();
});
for (const gesture of ["click", "keyup"]) {
  addEventListener(gesture, () => {
    gestured = true;
    audio.resume();
  });
}
audio.onstatechange = showState;
showState();
