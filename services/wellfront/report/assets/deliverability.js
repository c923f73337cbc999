// The withdrawal rate against the share of the capacity that is out.

function deliveryWords({ id, deliverability: { days_to_empty: emptying, days_to_fill: filling, filled_from: from } }) {
  const parts = [emptying === null ? "does not come down to the cushion gas" : `empties in ${brief(emptying)} days`];
  if (filling !== null) parts.push(`fills ${from >= 0.005 ? `from ${number(100 * from)}% ` : ""}to 99% in ${brief(filling)} days`);
  return `${id === BASELINE.id ? "The baseline" : `Design ${id}`} ${parts.join(", and ")}.`;
}

function drawDeliverability(design) {
  byId("delivering").hidden = !design.deliverability?.rates.length;
  if (byId("delivering").hidden) return;
  const shown = [[design, { color: COLOUR.chosen, width: 2 }]];
  if (design !== BASELINE && BASELINE.deliverability) shown.push([BASELINE, { color: COLOUR.baseline, width: 1.5, dash: "dot" }]);
  const medians = DATA.realisations.length ? " All are medians over the realisations." : "";
  byId("delivery-words").textContent = `${shown.map(([each]) => deliveryWords(each)).join(" ")} The rates are those under the study's own limits.${medians}`;
  const traces = shown.map(([{ id, deliverability: { shares, rates } }, line]) => ({
    name: id, mode: "lines+markers", x: shares.map((share) => 100 * share), y: rates.map((rate) => rate / 1e6), line, marker: { size: 5 },
  }));
  const rule = DATA.minDeliverability;
  if (rule) traces.push({ name: "min_deliverability", mode: "markers", x: [100 * rule.after], y: [rule.rate / 1e6], marker: { color: COLOUR.bad, symbol: "triangle-up", size: 12 } });
  draw("deliverability", traces, {
    xaxis: { title: { text: "Share of the capacity withdrawn, %" }, range: [-2, 102] },
    yaxis: { title: { text: "Withdrawal rate, million m³/day" }, rangemode: "tozero" },
    showlegend: true,
  });
}
