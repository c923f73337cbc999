// Every design's capacity against its length or cost, and the front.

function describe(design) {
  const length = `${COUNTS_DIFFER ? `${wellsText(design.wells.length)}, ` : ""}${costText(COST.of(design))} (${signed(dearer(design), 1)}%)`;
  if (design.capacity === null) return length;
  const capacity = `${millions(design.capacity)} million m³ (${withError(design.gain_percent, design === BASELINE ? null : design.spread?.error)})`;
  if (design.estimated) return `${length}, about ${capacity}: an estimate from ${simulatedOn(design)} of ${DATA.realisations.length} realisations`;
  return `${length}, ${capacity}` + (design.runs.length ? `, mean of ${simulatedOn(design)} realisations` : "");
}

// The standard error of the mean gain, in million m³.
const errorOf = (design) => ((design.spread?.error ?? 0) / 100) * (BASELINE.capacity / 1e6);

function drawFront(chosen) {
  const measured = DATA.designs.filter((design) => design.capacity !== null);
  const range = (values, least) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const margin = Math.max(0.15 * (high - low), least);
    return [low - margin, high + margin];
  };
  const xs = range(DATA.designs.map(COST.of), 0.01 * COST.of(BASELINE));
  const ys = range(measured.flatMap((design) => [-1, 1].map((side) => design.capacity / 1e6 + side * errorOf(design))), BASELINE.capacity / 1e9);
  const [x0, y0] = [COST.of(BASELINE), BASELINE.capacity / 1e6];
  const wrapped = (text) => text.replace(/(.{55,}?) /g, "$1\n").split("\n").map(plain).join("<br>");
  const points = (name, designs, marker, more = {}) => ({
    name,
    mode: "markers",
    x: designs.map(COST.of),
    y: designs.map((design) => (design.capacity === null ? ys[0] + 0.015 * (ys[1] - ys[0]) : design.capacity / 1e6)),
    customdata: designs.map((design) => design.id),
    hovertext: designs.map((d) => `<b>${d.id}</b><br>${describe(d)}` + (d.reason ? `<br>${d.status}: ${wrapped(d.reason)}` : "") + d.marks.map((mark) => `<br>${wrapped(mark)}`).join("")),
    hoverinfo: "text",
    marker,
    ...more,
  });
  // An estimate is hollow.
  const withBars = (name, designs, color, size, symbol) => points(name, designs, { color, size, symbol }, {
    error_y: { visible: DATA.realisations.length > 0, array: designs.map(errorOf), color: `${color}90`, thickness: 1.2, width: 0 },
  });
  const plainly = measured.filter((d) => d.status === "feasible" && !d.pareto && !d.marks.length && d !== BASELINE);
  const front = measured.filter((design) => design.pareto).sort((a, b) => COST.of(a) - COST.of(b));
  // A simulated design stays on the front even where an estimate beats it. The line passes over such a design.
  const rising = front.filter((design, n) => front.slice(0, n).every((shorter) => shorter.capacity <= design.capacity));
  const traces = [
    withBars("Feasible", plainly.filter((d) => !d.estimated), COLOUR.other, 7, "circle"),
    withBars("Estimated", plainly.filter((d) => d.estimated), COLOUR.other, 7, "circle-open"),
    points("Marked: never picked", measured.filter((d) => d.status === "feasible" && d.marks.length), { color: COLOUR.bad, symbol: "triangle-up-open", size: 8 }),
    points(`Failed verification${DATA.minDeliverability ? " or deliverability" : ""}`, measured.filter((d) => d.status === "rejected"), { color: COLOUR.bad, symbol: "x-thin", size: 7, line: { width: 1.5, color: COLOUR.bad } }),
    points("No capacity (rejected unsimulated, or failed)", DATA.designs.filter((d) => d.capacity === null), { symbol: "line-ns", size: 10, line: { width: 1.5, color: COLOUR.bad } }),
    points("", rising, {}, { mode: "lines", line: { color: COLOUR.front, width: 1.5, shape: "hv" }, showlegend: false, hoverinfo: "skip" }),
    withBars("Pareto front", front.filter((d) => !d.estimated), COLOUR.front, 9, "circle"),
    withBars("Pareto front, estimated", front.filter((d) => d.estimated), COLOUR.front, 9, "circle-open"),
    points("", DATA.byWellCount.map((row) => BY_ID.get(row.design)), {}, {
      mode: "text", text: DATA.byWellCount.map((row) => ` <br> ${wellsText(row.wells)}`), textposition: "bottom right", textfont: { color: COLOUR.front }, showlegend: false, hoverinfo: "skip",
    }),
    points("Baseline", [BASELINE], { color: COLOUR.baseline, symbol: "diamond", size: 13 }),
    points("Shown below", [chosen], { color: COLOUR.chosen, symbol: "square-open", size: 19, line: { width: 3 } }, { hoverinfo: "skip" }),
  ];
  const spending = DATA.priced ? "cost" : "drilling";
  const regions = [
    [0, 1, "#e6f5ea", `More capacity, less ${spending}`],
    [1, 1, "#f3f7fc", `More capacity, more ${spending}`],
    [0, 0, "#fdf9ec", `Less capacity, less ${spending}`],
    [1, 0, "#fcefee", `Less capacity, more ${spending}`],
  ];
  const labels = regions.map(([right, up, , text]) => ({
    text, x: right, y: up || 0.03, xref: "paper", yref: "paper", showarrow: false, font: { color: "#5d6b7a" },
    xanchor: right ? "right" : "left", yanchor: up ? "top" : "bottom",
  }));
  for (const id of new Set(Object.values(DATA.picks).filter(Boolean))) {
    const text = picksOf(BY_ID.get(id)).join(", ");
    const [ax, ay] = { best: [-8, -30], shortest: [-36, -16], knee: [-22, -44], npv: [-30, -30], target: [-14, -46] }[picksOf(BY_ID.get(id))[0]]; // apart, where picks are close
    labels.push({ text, x: COST.of(BY_ID.get(id)), y: BY_ID.get(id).capacity / 1e6, ax, ay, standoff: 7, arrowhead: 0, arrowwidth: 1 });
  }
  return draw("front", traces.filter((trace) => trace.x.length), {
    xaxis: { title: { text: COST.axis }, range: xs, tickformat: ",", showgrid: false, ticks: "outside" },
    yaxis: { title: { text: `${DATA.realisations.length ? "Mean working" : "Working"}-gas capacity, million m³` }, range: ys, showgrid: false, ticks: "outside" },
    shapes: regions.map(([right, up, fillcolor]) => ({ type: "rect", layer: "below", x0, y0, x1: xs[right], y1: ys[up], fillcolor, line: { width: 0 } })),
    annotations: labels,
  });
}
