// The best design for each number of wells, and the cheapest that reaches a capacity.

const linkTo = (design) => element("button", { className: "link", onclick: () => choose(design.id) }, design.id);

function wellCountRow(row) {
  const design = BY_ID.get(row.design);
  const added = DATA.priced ? row.added_cost / 1e6 : row.added_length;
  const isFirst = row.added_capacity === null;
  return [
    String(row.wells), linkTo(design), (row.estimated ? "about " : "") + millions(row.capacity), number(COST.of(design), COST.digits),
    isFirst ? "" : signed(row.added_capacity / 1e6, VOLUME_DIGITS), isFirst ? "" : signed(added, COST.digits),
    ...(DATA.value ? [money(design.npv)] : []),
    design.wells.map((well) => well.name).join(", "),
  ];
}

function writeWellCounts() {
  if (!DATA.byWellCount.length) return;
  byId("well-counts").hidden = false;
  const head = ["Wells", "Design", "Capacity\nmillion m³", `${DATA.priced ? "Cost" : "Length"}\n${COST.unit}`, "A further well adds\nmillion m³", `and takes\n${COST.unit}`,
    ...(DATA.value ? ["Net present value\nmillion"] : []), "Drilled"];
  fillTable(byId("well-counts").querySelector("table"), head, DATA.byWellCount.map(wellCountRow));
  const fewest = DATA.byWellCount[0].wells;
  const failed = DATA.designs.filter((design) => design.wells.length < fewest && design.status === "rejected" && design.capacity !== null);
  const sentences = [];
  if (failed.length) sentences.push(`With fewer than ${wellsText(fewest)}, ${failed.length} simulated and none passed ${[...new Set(failed.map((design) => design.cause))].join(" or ")}.`);
  if (DATA.byWellCount.some((row) => row.estimated)) sentences.push("“About” marks an estimate: Flow ran that design on some realisations only.");
  if (DATA.value) {
    const { capacity, discount_rate: rate, years } = DATA.value;
    sentences.push(`Net present value counts the whole capacity, the old wells' too, at ${capacity} for a m³ and a year, over ${years} years at ${brief(100 * rate)}%.`);
  }
  byId("too-few").textContent = sentences.join(" ");
}

function setUpCapacityQuestion() {
  const simulated = DATA.designs.filter((design) => design.pareto && !design.estimated).sort((a, b) => COST.of(a) - COST.of(b));
  const answer = () => {
    const wanted = 1e6 * byId("wanted").valueAsNumber;
    const design = simulated.find((each) => each.capacity >= wanted);
    if (Number.isNaN(wanted)) byId("reaching").replaceChildren();
    else if (design) byId("reaching").replaceChildren(linkTo(design), ` with ${describe(design)}.`);
    else byId("reaching").replaceChildren("no design that can be recommended does.");
  };
  byId("wanted").value = DATA.targetCapacity ? DATA.targetCapacity / 1e6 : Math.ceil(BASELINE.capacity / 10 ** (6 - VOLUME_DIGITS)) / 10 ** VOLUME_DIGITS;
  byId("wanted").oninput = answer;
  answer();
}
