// The data, and what every view uses. Users' text reaches the page only through `element` and `plain`.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const BASELINE = DATA.designs[0];
const BY_ID = new Map(DATA.designs.map((design) => [design.id, design]));
const COLOUR = { chosen: "#e8590c", before: "#5b3fa8", soft: "#5d6b7a", front: "#0f5fa8", other: "#8fa6bd", baseline: "#1c2733", bad: "#b3261e", water: "#1c7ed6" };

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

function fillTable(table, head, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  table.replaceChildren(row("th", head), ...rows.map((cells) => row("td", cells)));
  return table;
}

// Plotly reads a few HTML tags, and %{...}, in its labels.
const plain = (text) => text.replace(/[&<>%$]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const FORMATS = Array.from({ length: 7 }, (_, digits) => new Intl.NumberFormat("en-GB", { minimumFractionDigits: digits, maximumFractionDigits: digits }));
const number = (value, digits = 0) => FORMATS[digits].format(value).replace("-", "−");
const signed = (value, digits) => (Number(value.toFixed(digits)) < 0 ? "−" : "+") + number(Math.abs(value), digits);
const VOLUME_DIGITS = Math.min(Math.max(9 - Math.floor(Math.log10(BASELINE.capacity)), 1), 6); // four significant ones
const millions = (volume) => number(volume / 1e6, VOLUME_DIGITS);
// The second objective: length, or with prices cost.
const MONEY_DIGITS = Math.min(Math.max(9 - Math.floor(Math.log10(BASELINE.cost || 1e7)), 1), 6);
const money = (amount) => number(amount / 1e6, MONEY_DIGITS);
const COST = DATA.priced
  ? { name: "cost", of: (design) => design.cost / 1e6, unit: "million", digits: MONEY_DIGITS, axis: "Cost of the new wells, millions" }
  : { name: "length", of: (design) => design.length, unit: "m", digits: 0, axis: "Total drilled length, m" };
const costText = (amount) => `${number(amount, COST.digits)} ${COST.unit}`;
const dearer = (design) => 100 * (COST.of(design) / COST.of(BASELINE) - 1);
const COUNTS_DIFFER = DATA.designs.some((design) => design.wells.length !== BASELINE.wells.length);
const wellsText = (count) => `${count} well${count === 1 ? "" : "s"}`;
const brief = (value) => number(value, value >= 10 || Number.isInteger(value) ? 0 : value >= 1 ? 1 : 2);
const openLength = (well) => well.open.reduce((sum, [from, to]) => sum + to - from, 0);
const picksOf = (design) => Object.keys(DATA.picks).filter((pick) => DATA.picks[pick] === design.id);
const simulatedOn = (design) => design.runs.filter((run) => run.capacity !== null).length;
const swatch = (style) => element("i", { style });

function strokeLine(pen, points, strokeStyle, lineWidth, dash = []) {
  Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dash);
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.stroke();
}

// With a white edge, so that it stands out on any rock.
function strokeCased(pen, points, colour, width) {
  strokeLine(pen, points, "#ffffffdd", width + 2.2);
  strokeLine(pen, points, colour, width);
}

function draw(id, traces, layout) {
  const axis = { gridcolor: "#edf0f4", zeroline: false, automargin: true, exponentformat: "none" };
  const common = {
    font: { family: getComputedStyle(document.body).fontFamily, color: COLOUR.baseline, size: 12 },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "closest",
    uirevision: id,
  };
  const axes = { xaxis: { ...axis, ...layout.xaxis }, yaxis: { ...axis, ...layout.yaxis } };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };
  return Plotly.react(id, traces, { ...common, ...layout, ...axes }, config);
}
