// The book's sliders and checkers. Each ".twlib-live" holds what tools/book/frames.py recorded for it.
"use strict";

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// A range input or a drop-down list, whose value is the number of a stop.
function addControl(parent, { name, isSlider, labels }) {
  const row = add(parent, "label", { className: "twlib-control" });
  add(row, "span", { textContent: name });
  const input = isSlider ? add(row, "input", { type: "range", max: labels.length - 1 }) : add(row, "select");
  const readout = add(row, "output");
  if (!isSlider) labels.forEach((label, stop) => input.add(new Option(label, stop)));
  function set(stop) {
    input.value = stop;
    if (isSlider) input.ariaValueText = readout.textContent = labels[stop];
  }
  return { input, set };
}

function addWidget(parent, { controls, frames, isForm }) {
  const inputs = controls.map((control) => addControl(parent, control));
  const words = add(parent, "div", { className: "twlib-words", ariaLive: "polite" });
  const picture = add(parent, "img", { alt: "The figure for these settings" });
  const notes = ["These controls stop at settings that were computed beforehand."];
  if (controls.length > 2) notes.push("The first one combines with any one other, and the rest return to their start.");
  if (isForm) notes.push("The rest of the form needs JupyterLab.");
  add(parent, "p", { className: "twlib-note", textContent: notes.join(" ") });

  // Of the frames that have the moved control where the reader put it, show the one that disturbs the fewest.
  function show(wanted, moved) {
    const changes = (frame) => frame.setting.filter((stop, i) => stop !== wanted[i]).length;
    const frame = frames
      .filter((each) => each.setting[moved] === wanted[moved])
      .reduce((best, each) => (changes(each) < changes(best) ? each : best));
    frame.setting.forEach((stop, i) => inputs[i].set(stop));
    words.innerHTML = frame.words;
    picture.hidden = !frame.picture;
    if (frame.picture) picture.src = `../frames/${frame.picture}`;
  }
  inputs.forEach(({ input }, moved) =>
    input.addEventListener("input", () => show(inputs.map((each) => Number(each.input.value)), moved)),
  );
  show(controls.map((control) => control.at), 0);
}

// The same verdicts as twlib.display.checker gives.
function verdict(text, right, rtol) {
  const plain = text.trim().replace("−", "-").replace(/^(-?[1-9]\d{0,2}(,\d{3})+)(?!\d)/, (x) => x.replaceAll(",", ""));
  const yours = plain ? Number(plain) : NaN;
  const isClose = (x) => Math.abs(x - right) <= rtol * Math.max(Math.abs(x), Math.abs(right));
  if (!Number.isFinite(yours)) return "Give a number, such as 2.5 or 1.2e-4.";
  if (isClose(yours)) return `Right, to within ${Number((100 * rtol).toPrecision(6))}%.`;
  if (isClose(-yours)) return "The size is right. Look at the sign.";
  return `Not yet: that is too ${yours > right ? "high" : "low"}.`;
}

function addChecker(parent, { right, rtol }) {
  const form = add(parent, "form", { className: "twlib-checker" });
  const input = add(add(form, "label", { textContent: "Your number " }), "input", { size: 10 });
  add(form, "button", { textContent: "Check" });
  const said = add(form, "output");
  input.addEventListener("input", () => (said.textContent = ""));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    said.textContent = verdict(input.value, right, rtol);
  });
}

for (const place of document.querySelectorAll(".twlib-live")) {
  const recorded = JSON.parse(place.firstElementChild.textContent);
  (recorded.kind === "widget" ? addWidget : addChecker)(place, recorded);
}
