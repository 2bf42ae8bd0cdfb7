"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const unpack = (text, Type) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
const points = unpack(data.points, Float32Array);
const cells = unpack(data.cells, Uint32Array);
const width = 1100;
const height = Math.round(width / data.shape);

// Each pixel's triangle and its weights on two corners, found once for all maps and frames.
const owner = new Int32Array(width * height).fill(-1);
const weights = new Float32Array(2 * width * height);
for (let cell = 0; cell < cells.length; cell += 3) {
  const x = [0, 1, 2].map((k) => points[2 * cells[cell + k]] * width - 0.5);
  const y = [0, 1, 2].map((k) => points[2 * cells[cell + k] + 1] * height - 0.5);
  const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  const [left, right] = [Math.max(0, Math.ceil(Math.min(...x))), Math.min(width - 1, Math.max(...x))];
  const [upper, lower] = [Math.max(0, Math.ceil(Math.min(...y))), Math.min(height - 1, Math.max(...y))];
  for (let row = upper; row <= lower; row++) {
    for (let column = left; column <= right; column++) {
      const b = ((column - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (row - y[0])) / area;
      const c = ((x[1] - x[0]) * (row - y[0]) - (column - x[0]) * (y[1] - y[0])) / area;
      if (b < -1e-6 || c < -1e-6 || b + c > 1 + 1e-6) continue;
      const pixel = row * width + column;
      owner[pixel] = cell;
      weights[2 * pixel] = b;
      weights[2 * pixel + 1] = c;
    }
  }
}

function painter(canvas) {
  const map = data.maps[canvas.dataset.map];
  const levels = map.levels;
  // Bands differ in width, so it is the values that are interpolated, not their places on the scale.
  const values = Float32Array.from(unpack(map.values, Uint16Array), (place) => {
    if (place === data.noValue) return NaN;
    const band = Math.floor(place / data.perBand);
    return levels[band] + (place / data.perBand - band) * (levels[band + 1] - levels[band]);
  });
  const channels = map.colours.flatMap((hex) => [...hex.match(/\w\w/g).map((h) => parseInt(h, 16)), 255]);
  const colours = new Uint32Array(Uint8Array.from(channels).buffer);
  Object.assign(canvas, { width, height });
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  return (frame) => {
    const now = values.subarray((frame * points.length) / 2);
    pixels.fill(0);
    let band = 0;
    for (let pixel = 0; pixel < owner.length; pixel++) {
      const cell = owner[pixel];
      if (cell < 0) continue;
      const a = now[cells[cell]], b = now[cells[cell + 1]], c = now[cells[cell + 2]];
      const value = a + weights[2 * pixel] * (b - a) + weights[2 * pixel + 1] * (c - a);
      if (Number.isNaN(value)) continue;
      while (band > 0 && value < levels[band]) band--;
      while (band < colours.length - 1 && value >= levels[band + 1]) band++;
      pixels[pixel] = colours[band];
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
  };
}

const painters = [...document.querySelectorAll("canvas")].map(painter);
const slider = document.getElementById("time");

function show(frame) {
  for (const paint of painters) paint(frame);
  for (const mark of document.querySelectorAll("[data-frame]")) {
    mark.toggleAttribute("hidden", Number(mark.dataset.frame) !== frame);
  }
  for (const label of document.querySelectorAll(".instant")) label.textContent = data.instants[frame];
  slider?.setAttribute("aria-valuetext", data.instants[frame]);
}

show(slider ? slider.valueAsNumber : 0);
if (slider) {
  const play = document.getElementById("play");
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  };
  const go = (frame) => {
    slider.value = frame;
    show(frame);
    if (frame === Number(slider.max)) stop();
  };
  slider.addEventListener("input", () => {
    stop();
    show(slider.valueAsNumber);
  });
  play.addEventListener("click", () => {
    if (timer) return stop();
    timer = setInterval(() => go(slider.valueAsNumber + 1), 400);
    play.textContent = "Stop";
    go(0);
  });
}
