// A vertical section along each well.

const SECTION = { width: 400, height: 230, left: 42, foot: 20, sharpness: 2 };

// The contact is read off cells, so it is uneven: take the middle value of those found around the section.
function contactNear(east, north) {
  const found = [];
  SCENE.contact.forEach((depth, n) => {
    if (depth !== null) found.push([Math.hypot(SCENE.east[n % SCENE.east.length] - east, SCENE.north[Math.floor(n / SCENE.east.length)] - north), depth]);
  });
  const nearest = found.sort((a, b) => a[0] - b[0]).slice(0, 600);
  return nearest.length ? quantile(nearest.map(([, depth]) => depth), 0.5) : null;
}

// Draws it, and gives the contact's depth there or null.
function drawSection(canvas, well, baseline) {
  const { width, height, left, foot, sharpness } = SECTION;
  Object.assign(canvas, { width: width * sharpness, height: height * sharpness });
  const pen = canvas.getContext("2d");
  pen.scale(sharpness, sharpness);
  const [from, to] = sectionRange([well, baseline]);
  const position = (share) => positionAlong(well, from + share * (to - from));
  const columns = Array.from({ length: width - left }, (_, n) => columnAt(...position((n + 0.5) / (width - left))));
  const depths = [well.path[3].at(-1), baseline.path[3].at(-1), ...columns.flat().flatMap((layer) => [layer.top, layer.bottom])];
  const contact = contactNear(...position(0.5));
  const thickness = Math.max(Math.max(...depths) - Math.min(...depths), 10);
  const contactShows = contact !== null && contact < Math.max(...depths) + 0.6 * thickness;
  const [high, low] = [Math.min(...depths) - 0.3 * thickness, Math.max(...depths, contactShows ? contact : -Infinity) + 0.1 * thickness];
  const x = (reach) => left + ((reach - from) / (to - from)) * (width - left);
  const y = (depth) => ((depth - high) / (low - high)) * (height - foot);

  Object.assign(pen, { font: "10px system-ui, sans-serif", fillStyle: COLOUR.soft, textAlign: "center", lineJoin: "round" });
  for (const reach of ticks(from + 0.04 * (to - from), to - 0.04 * (to - from), 6)) pen.fillText(number(reach), x(reach), height - 6);
  pen.textAlign = "right";
  for (const depth of ticks(high + 0.04 * (low - high), low, 5)) pen.fillText(number(depth), left - 5, y(depth) + 3);
  pen.beginPath();
  pen.rect(left, 0, width - left, height - foot);
  pen.fillStyle = "#f5f7fa";
  pen.fill();
  pen.clip();
  columns.forEach((layers, n) => {
    for (const layer of layers) {
      pen.fillStyle = css(layerColour(layer));
      pen.fillRect(left + n, y(layer.top), 1, y(layer.bottom) - y(layer.top) + 0.3);
      pen.fillStyle = "#00000030";
      pen.fillRect(left + n, y(layer.top), 1, 0.5);
    }
  });

  const outline = (each) => reachOf(each).map((reach, n) => [x(reach), y(each.path[3][n])]);
  const openParts = (each) => each.open.map((interval) => outline(each).filter((_, n) => isWithin(interval, each.path[0][n])));
  if (contactShows) strokeLine(pen, [[x(from), y(contact)], [x(to), y(contact)]], COLOUR.water, 1.2, [6, 3]);
  if (well !== baseline) {
    strokeLine(pen, outline(baseline), COLOUR.before, 1.3, [4, 3]);
    for (const part of openParts(baseline)) strokeCased(pen, part, COLOUR.before, 2.2);
  }
  strokeCased(pen, outline(well), COLOUR.chosen, 1.8);
  for (const part of openParts(well)) strokeCased(pen, part, OPEN_HOLE, 4);
  return contact;
}

function drawSections(design) {
  byId("sections").replaceChildren(...design.wells.map((well) => {
    const canvas = element("canvas", { role: "img", ariaLabel: `Vertical section of ${well.name}` });
    const contact = drawSection(canvas, well, inBaseline(well));
    const facts = [well.turns ? "along its turning track" : `azimuth ${number(well.azimuth)}°`, `${brief(openLength(well))} m open`];
    if (contact !== null) facts.push(`contact near ${number(contact)} m`);
    return element("figure", {}, element("figcaption", {}, well.name, element("span", { className: "hint" }, ` · ${facts.join(" · ")}`)), canvas);
  }));
  const ramp = swatch(`width: 90px; background: linear-gradient(90deg, ${PERMEABILITY.ramp.map(css)})`);
  const key = [
    element("span", {}, `Permeability ${PERMEABILITY.low}`, ramp, `${PERMEABILITY.high} mD`),
    element("span", {}, swatch(`height: 5px; background: ${OPEN_HOLE}`), "open interval"),
  ];
  if (design !== BASELINE) key.push(element("span", {}, swatch(`height: 3px; background: ${COLOUR.before}`), "baseline, in its own plane"));
  if (HAS_WATER) key.push(element("span", {}, swatch(`background: ${css(flooded(ROCK[1]))}; border-top: 2px dashed ${COLOUR.water}`), "contact, and rock without gas at the end of history"));
  byId("section-key").replaceChildren(...key);
}
