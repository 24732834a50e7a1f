// Pointing at a step marks it everywhere. Without this script, the page still reads in full.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const inspector = document.getElementById("inspector");

function groupBy(elements, ...keys) {
  const groups = new Map();
  for (const element of elements) {
    for (const key of keys.map((name) => element.dataset[name])) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(element);
    }
  }
  return groups;
}

// A subassembly numbers its steps in its own way.
for (const element of all("#subassemblies [data-step]")) delete element.dataset.step;
const views = groupBy(all("[data-step]"), "step");
const edges = groupBy(all("[data-from]"), "from", "to");
const entryOf = (step) => views.get(step).find((view) => view.matches("li"));
const nameOf = (step) => entryOf(step).querySelector("b").textContent;

let shown = null;
let pinned = null;

function mark(step, on) {
  for (const view of views.get(step) ?? []) view.classList.toggle("marked", on);
  for (const edge of edges.get(step) ?? []) {
    edge.classList.toggle("marked", on);
    const other = edge.dataset.from === step ? edge.dataset.to : edge.dataset.from;
    const node = views.get(other).find((view) => view.parentNode === edge.ownerSVGElement);
    node.classList.toggle("near", on);
  }
}

function say(lines) {
  inspector.hidden = lines.length === 0;
  inspector.replaceChildren(
    ...lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })),
  );
}

function describe(step) {
  const entry = entryOf(step);
  const label = entry.querySelector("b").nextSibling;
  const station = entry.closest("article").querySelector("h3").textContent;
  const facts = [station, entry.lastChild.textContent, entry.querySelector("small")?.textContent];
  const rules = (edges.get(step) ?? []).filter((edge) => edge.closest("#precedence"));
  const neighbours = (word, own, other) => {
    const names = rules.filter((e) => e.dataset[own] === step).map((e) => nameOf(e.dataset[other]));
    const more = names.length > 8 ? ` and ${names.length - 8} more` : "";
    return names.length > 0 && `${word} ${names.slice(0, 8).join(", ")}${more}`;
  };
  return [
    nameOf(step) + (label?.nodeType === Node.TEXT_NODE ? `:${label.data}` : ""),
    facts.filter(Boolean).join(" · "),
    neighbours("Waits for", "to", "from"),
    neighbours("Needed by", "from", "to"),
  ].filter(Boolean);
}

function show(step) {
  if (step === shown) return;
  mark(shown, false);
  mark(step, true);
  shown = step;
  say(step === null ? [] : describe(step));
}

// Scrolls the graphs and the long table to the step, but not the one that was clicked.
function pin(step, clicked = null) {
  pinned = step;
  show(step);
  for (const view of views.get(step) ?? []) {
    const box = view.closest(".window, .table.long");
    if (!box || box.contains(clicked)) continue;
    const [inner, outer] = [view.getBoundingClientRect(), box.getBoundingClientRect()];
    const across = (inner.left + inner.right - outer.left - outer.right) / 2;
    box.scrollBy(view.matches("g") ? across : 0, (inner.top + inner.bottom - outer.top - outer.bottom) / 2);
  }
}

const stepAt = (event) => event.target.closest("[data-step]")?.dataset.step ?? null;
let wasDragged = false;

document.addEventListener("pointerover", (event) => show(stepAt(event) ?? pinned));
document.addEventListener("click", (event) => {
  if (wasDragged) wasDragged = false;
  else if (!event.target.closest("nav, button, summary")) {
    pin(stepAt(event) === pinned ? null : stepAt(event), event.target);
  }
});
document.addEventListener("keydown", (event) => event.key === "Escape" && pin(null));

const finder = document.getElementById("finder");
finder?.addEventListener("input", () => {
  const wanted = finder.value.trim().toLowerCase();
  const steps = wanted ? [...views.keys()] : [];
  const found =
    steps.find((step) => nameOf(step).toLowerCase() === wanted) ??
    steps.find((step) => nameOf(step).toLowerCase().includes(wanted)) ??
    steps.find((step) => entryOf(step).firstChild.textContent.toLowerCase().includes(wanted));
  pin(found ?? null);
  if (found === undefined) say(wanted ? ["No step matches."] : []);
});
finder?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && pinned !== null) entryOf(pinned).scrollIntoView({ block: "center" });
});

for (const graph of all(".graph")) {
  const box = graph.querySelector(".window");
  const svg = box.querySelector("svg");
  const natural = svg.viewBox.baseVal;
  // A large graph opens at its first step, not at a corner that may be empty.
  const nodes = all("rect", svg);
  const first = nodes.reduce((a, b) => (b.x.baseVal.value < a.x.baseVal.value ? b : a));
  box.scrollTop = (first.y.baseVal.value / natural.height) * box.scrollHeight - box.clientHeight / 2;
  for (const button of all("[data-zoom]", graph)) {
    button.addEventListener("click", () => {
      const before = svg.getBoundingClientRect().width;
      const tallest = parseFloat(getComputedStyle(box).maxHeight) - 4;
      const fit = Math.min(box.offsetWidth - 2, (tallest * natural.width) / natural.height, natural.width * 1.15);
      const wanted = { in: before * 1.5, out: before / 1.5, fit }[button.dataset.zoom];
      const width = Math.min(Math.max(wanted, fit), natural.width * 2.5);
      const [x, y] = [box.scrollLeft + box.clientWidth / 2, box.scrollTop + box.clientHeight / 2];
      svg.style.cssText = `width:${width}px`;
      box.scrollTo((x * width) / before - box.clientWidth / 2, (y * width) / before - box.clientHeight / 2);
    });
  }
  box.addEventListener("pointerdown", () => (wasDragged = false));
  box.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1 || event.target === box) return;
    wasDragged ||= Math.abs(event.movementX) + Math.abs(event.movementY) > 2;
    box.scrollBy(-event.movementX, -event.movementY);
  });
}

window.addEventListener("beforeprint", () => pin(null));
