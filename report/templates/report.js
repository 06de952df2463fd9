const CONFIG = {
  displaylogo: false,
  typesetMath: false,
  doubleClick: "autosize",
  // Plotly's own set of buttons can upload a figure.
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};
const planSelect = document.getElementById("plan");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const chosen = new Map(); // the reader's last pick of each kind, such as a line
const undrawn = new Set();

function timeOfDay(minutes) {
  return minutes === null ? null : new Date(Math.round(minutes * 60) * 1000).toISOString().slice(0, 19);
}

function figureNumbered(number) {
  const part = (own) => structuredClone(REPORT.parts[own]); // plotly writes into what it is given
  const { data, layout, axes } = REPORT.parts[number];
  const figure = { data: data.map(part), layout: part(layout) };
  for (const [name, axis] of Object.entries(axes)) figure.layout[name] = part(axis);
  const { xaxis } = figure.layout;
  if (xaxis.type === "date") {
    for (const trace of figure.data) trace.x = trace.x.map(timeOfDay);
    if (xaxis.range) xaxis.range = xaxis.range.map(timeOfDay);
  }
  return figure;
}

function draw(plot) {
  undrawn.delete(plot);
  const { data, layout } = figureNumbered(plot.dataset.figure);
  Plotly.newPlot(plot, data, { ...layout, template: REPORT.template }, CONFIG);
}

// One figure at a time, the nearest first, so that the page answers while it is drawn.
function drawNext() {
  const distance = (plot) => Math.abs(plot.getBoundingClientRect().top - innerHeight / 3);
  const [nearest] = [...undrawn].sort((a, b) => distance(a) - distance(b));
  document.body.ariaBusy = Boolean(nearest);
  if (nearest) {
    draw(nearest);
    setTimeout(drawNext);
  }
}

function assign(plot, number) {
  plot.hidden = number === undefined;
  if (plot.hidden) {
    undrawn.delete(plot);
    delete plot.dataset.figure;
  } else if (plot.dataset.figure !== String(number)) {
    plot.style.height = `${REPORT.parts[REPORT.parts[number].layout].height}px`;
    plot.dataset.figure = number;
    undrawn.add(plot);
  }
}

function showSection(section, views) {
  const select = section.querySelector("select");
  const view = views.find(({ label }) => label === chosen.get(select?.dataset.choice)) ?? views[0];
  if (select) {
    select.replaceChildren(...views.map((each) => new Option(each.label, each.label, false, each === view)));
    select.parentElement.hidden = !view;
  }
  const caption = section.querySelector(".caption");
  if (caption) caption.textContent = view?.caption ?? caption.dataset.otherwise;
  for (const note of all(".key", section)) note.hidden = !view;
  for (const plot of all(".plot", section)) assign(plot, view?.figures[plot.dataset.plot]);
}

function show() {
  const plan = planSelect.selectedIndex;
  for (const part of all("[data-plan]")) part.hidden = Number(part.dataset.plan) !== plan;
  for (const name of all(".plan-name")) name.textContent = planSelect.selectedOptions[0].text;
  for (const section of all("[data-section]")) showSection(section, REPORT.plans[plan][section.dataset.section]);
  document.body.ariaBusy = true;
  setTimeout(drawNext);
}

for (const section of all("nav ~ section")) {
  const link = document.getElementById("contents").appendChild(document.createElement("a"));
  link.href = `#${section.id}`;
  link.textContent = section.dataset.link ?? section.querySelector("h2").firstChild.textContent.trim();
}
for (const plot of all("section:not([data-section]) .plot")) assign(plot, REPORT.overviews[plot.dataset.plot]);
addEventListener("change", ({ target }) => {
  if (target.dataset.choice) chosen.set(target.dataset.choice, target.value);
  show();
});
addEventListener("beforeprint", () => undrawn.forEach(draw));
show();
