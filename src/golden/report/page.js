
"use strict";

const MAX_ZOOM = 64;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (label, title, onclick) => element("button", { title, onclick }, label);
const sizeOf = (image) => ["width", "height"].map((side) => Number(image.getAttribute(side)));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function setStyle(target, properties) {
  for (const [name, value] of Object.entries(properties)) {
    target.style.setProperty(`--${name}`, value);
  }
}

// A fourth panel: the expected picture left of a line, and the actual one right of it.
function addWipe(panels) {
  const [expected, actual] = [".expected", ".actual"].map((role) => panels.querySelector(`${role} img`));
  if (!expected || !actual) return;
  const slider = element("input", { type: "range", step: "any", value: 50, ariaLabel: "Wipe" });
  const over = element("div", { className: "over" }, actual.cloneNode());
  const view = element("div", { className: "view" }, expected.cloneNode(), over);
  const caption = element("figcaption", {}, "expected", slider, "actual");
  slider.oninput = () => setStyle(view, { wipe: `${slider.value}%` });
  slider.oninput();
  panels.append(element("figure", { className: "wipe" }, caption, view));
}

// Shows the value of the pixel under the pointer beside each picture's caption.
function pixelReader(panels) {
  const canvas = element("canvas", { width: 1, height: 1 }).getContext("2d", { willReadFrequently: true });
  const valueAt = (image, x, y) => {
    const [width, height] = sizeOf(image);
    if (x < 0 || y < 0 || x >= width || y >= height) return "";
    canvas.clearRect(0, 0, 1, 1);
    canvas.drawImage(image, -x, -y, width, height);
    const value = canvas.getImageData(0, 0, 1, 1).data;
    // A canvas multiplies colours by their alpha, which loses their last digits.
    return `(${x}, ${y}) ${value[3] < 255 ? "≈" : "="} ${value.join(" ")}`;
  };
  const readers = [...panels.querySelectorAll(".expected, .actual")].map((figure) => {
    const output = figure.querySelector("figcaption").appendChild(element("output"));
    return (x, y) => (output.value = valueAt(figure.querySelector("img"), x, y));
  });
  return (x, y) => readers.forEach((read) => read(Math.floor(x), Math.floor(y)));
}

// One magnification and one centre, shared by all the panels of a scene.
class Lens {
  label = element("output");

  constructor(panels) {
    const images = [...panels.querySelectorAll("img")];
    images.forEach((image) => setStyle(image, { width: sizeOf(image)[0] }));
    this.size = [0, 1].map((axis) => Math.max(...images.map((image) => sizeOf(image)[axis])));
    this.panels = panels;
    this.view = panels.querySelector(".view");
    setStyle(panels, { aspect: clamp(this.size[0] / this.size[1], 0.75, 2) });
    panels.classList.add("live");
    this.fit();
    new ResizeObserver(() => this.isFitted && this.fit()).observe(this.view);
  }

  get fittingZoom() {
    const { width, height } = this.view.getBoundingClientRect();
    return Math.min(width / this.size[0], height / this.size[1]);
  }

  fit() {
    this.look(this.fittingZoom, this.size[0] / 2, this.size[1] / 2);
    this.isFitted = true;
  }

  // Goes to the next power of two up (1) or down (-1).
  step(direction, x = this.x, y = this.y) {
    const round = direction > 0 ? Math.floor : Math.ceil;
    const zoom = 2 ** (round(Math.log2(this.zoom)) + direction);
    if (zoom <= this.fittingZoom) this.fit();
    else this.look(Math.min(zoom, Math.max(MAX_ZOOM, this.zoom)), x, y);
  }

  look(zoom, x, y) {
    const state = { zoom, x: clamp(x, 0, this.size[0]), y: clamp(y, 0, this.size[1]) };
    Object.assign(this, state, { isFitted: false });
    setStyle(this.panels, state);
    this.panels.classList.toggle("reduced", zoom < 1);
    this.label.value = `${Number(zoom.toPrecision(2))}×`;
  }

  // The point of the pictures that a pointer event in `view` is over.
  pointAt(view, { clientX, clientY }) {
    const { left, top, width, height } = view.getBoundingClientRect();
    return [
      this.x + (clientX - left - width / 2) / this.zoom,
      this.y + (clientY - top - height / 2) / this.zoom,
    ];
  }
}

function followPointer(view, lens, readPixel) {
  let held;
  view.onpointerdown = (event) => {
    view.setPointerCapture(event.pointerId);
    held = lens.pointAt(view, event);
  };
  view.onpointermove = (event) => {
    const [x, y] = lens.pointAt(view, event);
    if (!view.hasPointerCapture(event.pointerId)) readPixel(x, y);
    else lens.look(lens.zoom, lens.x + held[0] - x, lens.y + held[1] - y);
  };
  view.ondblclick = (event) => lens.step(1, ...lens.pointAt(view, event));
}

// Rings the pixel that differs most, and returns a button that goes to it.
function markWorst(panels, lens, readPixel) {
  const [left, top] = panels.dataset.worst.split(" ").map(Number);
  const ring = element("div", { className: "ring" });
  setStyle(ring, { left, top });
  panels.querySelector(".difference .view").append(ring);
  return button("Largest difference", "Zoom to the largest difference", () => {
    lens.look(Math.max(lens.zoom, 16), left + 0.5, top + 0.5);
    readPixel(left, top);
  });
}

for (const panels of document.querySelectorAll(".panels")) {
  addWipe(panels);
  const lens = new Lens(panels);
  const readPixel = pixelReader(panels);
  panels.querySelectorAll(".view").forEach((view) => followPointer(view, lens, readPixel));
  panels.after(element(
    "p", { className: "controls" },
    button("−", "Zoom out", () => lens.step(-1)),
    lens.label,
    button("+", "Zoom in", () => lens.step(1)),
    button("Fit", "Show the whole picture", () => lens.fit()),
    panels.dataset.worst ? markWorst(panels, lens, readPixel) : "",
    "Drag to pan; double-click to zoom.",
  ));
}

// The clipboard is there only for local and HTTPS pages. Elsewhere, one click selects the command.
for (const code of navigator.clipboard ? document.querySelectorAll(".command code") : []) {
  code.after(button("Copy", "Copy the command", async ({ target }) => {
    await navigator.clipboard.writeText(code.textContent);
    target.textContent = "Copied";
  }));
}
