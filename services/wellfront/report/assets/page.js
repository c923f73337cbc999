// The words and tables, and the choice of design that the views follow.

const CHEAPEST = DATA.priced ? "Cheapest" : "Shortest";
const PICKS = {
  best: `Best design no ${DATA.priced ? "costlier" : "longer"} than the baseline`,
  shortest: `${CHEAPEST} with no loss of capacity`,
  knee: "The knee: the best balance of the two",
  npv: "Highest net present value",
  target: `${CHEAPEST} that reaches ${millions(DATA.targetCapacity ?? 0)} million m³`,
};

const cautions = (design) => [...design.marks, ...design.remarks];
const briefly = (all) => (all.length > 2 ? [all[0], `And ${all.length - 1} more cautions: choose this design to read them.`] : all);

function writeAnswers() {
  const { best, shortest } = Object.fromEntries(Object.entries(DATA.picks).map(([pick, id]) => [pick, BY_ID.get(id)]));
  const sentences = [`The baseline drills ${number(BASELINE.length)} m${DATA.priced ? ` in ${wellsText(BASELINE.wells.length)}, at a cost of ${money(BASELINE.cost)} million,` : ""} for ${millions(BASELINE.capacity)} million m³ of working gas${DATA.realisations.length ? ", on average" : ""}.`];
  const about = (design) => (design.estimated ? "an estimated " : "");
  if (best && best.capacity > BASELINE.capacity) {
    sentences.push(`${DATA.priced ? "At no more cost" : "With no more drilling"}, design ${best.id} gives ${about(best)}${millions(best.capacity - BASELINE.capacity)} million m³ more (${signed(best.gain_percent, 2)}%).`);
    if (isKnown(best.spread?.expected)) {
      const where = DATA.risk === "low" ? "the worst fifth of the rock" : "rock";
      sentences.push(`On ${where} that the search has not seen, expect ${gainText(best.spread.expected)}.`);
    }
  }
  if (shortest && dearer(shortest) < 0) {
    sentences.push(`With no ${shortest.estimated ? "estimated " : ""}loss of capacity, design ${shortest.id} ${DATA.priced ? "costs" : "drills"} ${costText(COST.of(BASELINE) - COST.of(shortest))} less (${signed(dearer(shortest), 1)}%).`);
  }
  if (sentences.length === 1) sentences.push("No design that can be recommended beats it on both counts.");
  const limit = BASELINE.cycle?.limited_by?.kind;
  if (limit) sentences.push(`The baseline's capacity is limited by the ${limit}${DATA.realisations.length ? ` in realisation ${BASELINE.cycle.realisation}` : ""}.`);
  const count = `${DATA.simulations} simulation${DATA.simulations === 1 ? "" : "s"}`;
  sentences.push({ done: `The study ran ${count}.`, running: `The study is still running, with ${count} so far.` }[DATA.state] ?? `The study stopped early, after ${count}.`);
  if (!DATA.sensitivity.length) sentences.push("These gains have not yet been checked with finer time steps.");
  byId("summary").append(sentences.join(" "));
  for (const [pick, id] of Object.entries(DATA.picks)) {
    if (id === null) {
      byId("answers").append(element("div", { className: "card none" }, element("span", { className: "what" }, PICKS[pick]),
        element("span", { className: "headline" }, "None"), element("span", {}, `There is no “${pick}” design: ${DATA.missingPicks[pick] ?? "none qualifies."}`)));
      continue;
    }
    const design = BY_ID.get(id);
    const [gain, length] = [`${signed(design.gain_percent, 2)}% capacity`, `${signed(dearer(design), 1)}% ${COST.name}`];
    const checked = DATA.sensitivity.find((found) => found.design_id === id && id !== BASELINE.id);
    byId("answers").append(element("button", { className: "card", value: id, onclick: () => choose(id) },
      element("span", { className: "what" }, `${PICKS[pick]} · ${id}`),
      element("span", { className: "headline" }, { best: gain, shortest: length, knee: `${gain}, ${length}`, npv: `NPV ${money(design.npv ?? 0)} million`, target: `${costText(COST.of(design))} in ${COST.name}` }[pick]),
      element("span", {}, `${millions(design.capacity)} million m³ (${signed((design.capacity - BASELINE.capacity) / 1e6, VOLUME_DIGITS)}, ${signed(design.gain_percent, 2)}%)`),
      element("span", {}, `${DATA.priced ? "Cost " : ""}${costText(COST.of(design))} (${signed(COST.of(design) - COST.of(BASELINE), COST.digits)}, ${signed(dearer(design), 1)}%)`),
      DATA.priced || COUNTS_DIFFER ? element("span", {}, `${wellsText(design.wells.length)}, ${number(design.length)} m`) : null,
      DATA.value ? element("span", {}, `Net present value ${signed((design.npv - BASELINE.npv) / 1e6, MONEY_DIGITS)} million against the baseline`) : null,
      design.estimated ? element("span", { className: "caution" }, `An estimate: Flow ran it on ${simulatedOn(design)} of ${DATA.realisations.length} realisations.`) : null,
      ...(design === BASELINE ? [] : spreadLines(design)).map((words) => element("span", { className: "spread" }, words)),
      element("span", { className: design.confirmed ? "good" : "caution" }, `${design.confirmed ? "Confirmed" : "Not yet confirmed"} by a run from the start of the deck.`),
      ...briefly(cautions(design)).map((words) => element("span", { className: "caution" }, words)),
      checked ? element("span", { className: checked.survives ? "good" : "caution" }, checked.verdict) : null));
  }
  byId("warnings").append(...[...DATA.warnings, DATA.remark].filter(Boolean).map((warning) => element("li", {}, warning)));
}

function whyUnfit(design) {
  const cause = design.cause ? ` (${design.cause})` : "";
  const words = [design.reason ? `${design.status}${cause}: ${design.reason}` : "marked:", ...design.marks].join(" ");
  return element("div", {}, words, design.log ? element("details", {}, element("summary", {}, "The end of Flow's log"), element("pre", {}, design.log)) : null);
}

function writeUnfit() {
  const unfit = DATA.designs.filter((design) => design.reason || design.marks.length);
  byId("unfit").hidden = !unfit.length;
  byId("unfit").querySelector("summary").append(`Rejected, failed or marked designs, and why (${unfit.length})`);
  const rows = unfit.map((d) => [d.id, number(d.length), d.capacity === null ? "" : (d.estimated ? "about " : "") + millions(d.capacity), whyUnfit(d)]);
  fillTable(byId("unfit").querySelector("table"), ["Design", "Length, m", "Capacity, million m³", "Reason"], rows);
}

function writeWells(design) {
  const keys = [...new Set(design.wells.flatMap((well) => Object.keys(well.parameters)))];
  const unit = (key) => (key.includes("dls") ? "°/30 m" : /^(azimuth|toolface)/.test(key) ? "°" : "m");
  const head = ["Well", ...keys.map((key) => `${key}\n${unit(key)}`), "Length\nm", "Open\nm", "Inclination\n°", "Cells", "Connection factor\ncP·m³/day/bar",
    "Gas withdrawn\nmillion m³", "Nearest\nneighbour", "Shut by Flow"];
  const shut = (well) => (well.shut.length ? element("span", { className: "bad" }, well.shut[0] + (well.shut.length > 1 ? `, and in ${well.shut.length - 1} more` : "")) : well.cycled === null ? "" : "no");
  fillTable(byId("wells"), head, design.wells.map((well) => [
    well.name,
    ...keys.map((key) => (key in well.parameters ? number(well.parameters[key], key.includes("dls") ? 2 : 1) : "")),
    number(well.length), brief(openLength(well)), number(well.inclination, 1), number(well.cells), number(well.cf, 2),
    well.cycled === null ? "" : millions(well.cycled),
    well.nearest ? `${well.nearest[0]}, ${number(well.nearest[1], 1)} m` : "",
    shut(well),
  ]));
  const withdrawn = design.cycle?.realisation ? ` Gas withdrawn is that of realisation ${design.cycle.realisation}.` : "";
  byId("wells-source").textContent = DATA.realisations.length ? `Open length, cells and connection factors are those of realisation ${DATA.realisations[0]}.${withdrawn}` : "";
}

// What geology the results hold for, and which realisation each picture shows.
function writeScope() {
  if (DATA.priced) byId("front-title").textContent = "Capacity against cost";
  byId("scope").append(...DATA.scope.split("`").map((part, n) => (n % 2 ? element("code", {}, part) : part)));
  for (const [name, reason] of DATA.leftOut) byId("warnings").append(element("li", {}, `Realisation ${name} is left out for every design: ${reason}`));
  if (!DATA.realisations.length) return;
  byId("front-hint").textContent = "A hollow circle is an estimate: Flow ran that design on some realisations only. A bar is one standard error of the mean gain. Choose a point to see it in the views below.";
  for (const hint of document.querySelectorAll(".of-first")) hint.append(` The rock is that of realisation ${DATA.realisations[0]}.`);
}

function writeSensitivity() {
  const box = byId("sensitivity");
  if (!DATA.sensitivity.length) {
    return box.append(element("p", {}, "Not checked yet. The choice of time steps can move a gain by a point or more. Run ",
      element("code", {}, "wellfront sensitivity"), " on this folder before deciding."));
  }
  const cell = (id, each) => {
    const text = each.capacity === null ? "no result" : id === BASELINE.id ? millions(each.capacity) : each.gain_percent === null ? "no baseline" : `${signed(each.gain_percent, 2)}%`;
    return element("span", each.reason ? { className: "bad", title: each.reason } : {}, text);
  };
  const rows = DATA.sensitivity.map(({ design_id: id, cases }) => [
    id === BASELINE.id ? "baseline, million m³" : id,
    cell(id, BY_ID.get(id)),
    ...cases.map((each) => cell(id, each)),
  ]);
  box.append(
    element("p", { className: "hint" }, "Each gain is against the baseline under the same setting. Sampling coarser than 1 m is shown, but does not decide. Red is not feasible."),
    element("div", { className: "scroll" }, fillTable(element("table", {}), ["Design", "as reported", ...DATA.sensitivity[0].cases.map((each) => each.setting)], rows)),
    element("ul", {}, ...DATA.sensitivity.map((found) => element("li", { className: found.survives ? "good" : "bad" }, `${found.design_id}: ${found.verdict}`))),
  );
}

function writeRecord() {
  const { correlation, starts } = DATA;
  const sentences = ["Hypervolume is the area under the front, in percent of the baseline, from −5% capacity and +10% " + COST.name + ". The baseline alone scores 50."];
  if (correlation) {
    sentences.push(`Over ${correlation.count} ${DATA.realisations.length ? "fully simulated " : ""}designs, ${COST.name} and capacity correlate with Pearson ${number(correlation.pearson, 2)} and Spearman ${number(correlation.spearman, 2)}.`);
  }
  if (starts) {
    sentences.push(`Over ${starts.seeds.length} seeds the hypervolume has mean ${number(starts.mean, 1)}, deviation ${number(starts.deviation, 1)} ` +
      `and coefficient of variation ${number(starts.variation_percent, 2)}%. The front above merges them.`);
  }
  byId("statistics").append(sentences.join(" "));
  if (DATA.wells.some((well) => well.tubing)) byId("lift").textContent = "dry gas in the lift tables of wells with their own tubing";
  byId("repeat").append(...Object.entries(DATA.repeat).flatMap(([key, value]) => [element("dt", {}, key), element("dd", {}, value)]));
  byId("changes").append(...DATA.changes.map((change) => element("li", {}, change)));
}

function choose(id) {
  const design = BY_ID.get(id);
  byId("chosen").value = id;
  byId("chosen-facts").textContent = describe(design) + (design.reason ? ` · ${design.status}` : "") + (design.marks.length ? " · marked, so never picked" : "");
  const failure = design.reason ? [element("li", {}, whyUnfit({ ...design, marks: [] }))] : [];
  byId("chosen-cautions").replaceChildren(...failure, ...cautions(design).map((words) => element("li", {}, words)));
  for (const card of document.querySelectorAll(".card")) card.ariaPressed = String(card.value === id);
  for (const view of [drawFront, drawSpread, drawSpace, drawSections, writeWells, drawMap, drawSeparation, writeCycle, drawDeliverability]) view(design);
}

function optionFor(design) {
  const words = [...picksOf(design), design.pareto && "front", design.reason && design.status, design.marks.length && "marked", design.estimated && "estimated"].filter(Boolean);
  return element("option", { value: design.id }, design.id + (words.length ? ` (${words.join(", ")})` : ""));
}

writeAnswers();
writeScope();
writeUnfit();
writeWellCounts();
setUpCapacityQuestion();
writeSensitivity();
writeRecord();
drawPredictions();
drawProgress();
setUpSpace(() => BY_ID.get(byId("chosen").value));
byId("chosen").append(...DATA.designs.map(optionFor));
byId("chosen").onchange = (event) => choose(event.target.value);
choose(DATA.picks.best ?? BASELINE.id);
byId("front").on("plotly_click", (event) => setTimeout(choose, 0, event.points[0].customdata));
