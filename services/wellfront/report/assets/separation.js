// Each well's separation factor against depth, from whichever well is worst there.

const WELL_COLOURS = ["#0f5fa8", "#e8590c", "#2b8a3e", "#9c36b5", "#0b7285", "#a61e4d", "#846358", "#5c940d", "#364fc7", "#e67700"];

function drawSeparation(design) {
  const wells = design.wells.filter((well) => well.leastSeparation);
  byId("separated").hidden = !wells.length;
  if (!wells.length) return;
  const { factor: rule, revision, from_md: fromMd } = DATA.separation;
  const least = design.separation;
  byId("separation-words").textContent = `The least factor is ${number(Math.floor(100 * least.factor) / 100, 2)}, from ${least.well} to ${least.other} at ${number(least.md)} m MD. ` +
    `The rule is ${rule}${fromMd ? ` from ${number(fromMd)} m MD down` : ""}, under revision ${revision} of the ISCWSA MWD error model.`;
  const traces = wells.map(({ name, separation: { depth, factor, other } }) => ({
    name: plain(name), mode: "lines", x: factor, y: depth, line: { width: 1.6 }, hoverinfo: "text",
    hovertext: other.map((offset, n) => `${plain(name)} to ${plain(offset)}<br>${number(factor[n], 2)} at ${number(depth[n])} m`),
  }));
  traces.push({ name: "least", mode: "markers", x: [least.factor], y: [least.depth], marker: { color: COLOUR.baseline, size: 9, symbol: "circle-open" }, hoverinfo: "skip" });
  const most = Math.max(6 * rule, 2 * least.factor);
  draw("separation", traces, {
    xaxis: { title: { text: "Separation factor" }, range: [Math.min(0, least.factor - 0.2), most] },
    yaxis: { title: { text: "Depth, m" }, autorange: "reversed" },
    shapes: [{ type: "rect", layer: "below", x0: -100, x1: rule, yref: "paper", y0: 0, y1: 1, fillcolor: "#fcefee", line: { color: COLOUR.bad, width: 1 } }],
    colorway: WELL_COLOURS,
    showlegend: true,
  });
}
