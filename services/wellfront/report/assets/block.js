// The reservoir as a solid of small faces, for the 3-D view. A point is [east, north, depth].

const BASE = COLUMNS.map((column) => column.at(-1)?.bottom ?? null);
const KH = COLUMNS.map((column) => column.reduce((sum, layer) => sum + layer.permeability * (layer.bottom - layer.top), 0));
const QUALITY = rockScale(KH);
const mapPoint = (n) => [SCENE.east[n % SCENE.east.length], SCENE.north[Math.floor(n / SCENE.east.length)]];
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rangeOf = (values) => [quantile(values, 0), quantile(values, 1)];

// Each point's mean with its neighbours on rock. It takes the steps of the raster out of a boundary.
function smoothed(values) {
  const width = SCENE.east.length;
  return values.map((own, n) => {
    const columns = [-1, 0, 1].filter((step) => SCENE.east[(n % width) + step] !== undefined);
    const around = [-width, 0, width].flatMap((row) => columns.map((step) => n + row + step)).filter((m) => COLUMNS[m]?.length);
    return around.length ? meanOf([own, ...around.map((m) => values[m])]) : own;
  });
}

const GAS_BELOW = smoothed(COLUMNS.map((column) => Number(column.some((layer) => layer.gas))));
const GAS_AT_BASE = smoothed(COLUMNS.map((column) => column.at(-1)?.gas ?? 0));

// The raster's squares, or triangles at the rock's edge, as anticlockwise lists of raster points.
const FACES = COLUMNS.flatMap((_, n) => {
  const width = SCENE.east.length;
  if (n % width === width - 1 || n + width >= COLUMNS.length) return [];
  const corners = [n, n + 1, n + 1 + width, n + width].filter((m) => COLUMNS[m].length);
  return corners.length >= 3 ? [corners] : [];
});
const edgesOf = (face) => face.map((n, k) => [n, face[(k + 1) % face.length]]);

// The edges that only one face has.
const RIM = (() => {
  const edges = FACES.flatMap(edgesOf);
  const known = new Set(edges.map(([from, to]) => from * COLUMNS.length + to));
  return edges.filter(([from, to]) => !known.has(to * COLUMNS.length + from));
})();

// Where `values` cross a level, as short lines on the surface `depths`.
function contour(values, level, depths) {
  const lines = [];
  for (const face of FACES.filter((each) => each.some((n) => values[n] < level !== values[each[0]] < level))) {
    const crossed = edgesOf(face).filter(([from, to]) => values[from] < level !== values[to] < level);
    const points = crossed.map(([from, to]) =>
      mix([...mapPoint(from), depths[from]], [...mapPoint(to), depths[to]], (level - values[from]) / (values[to] - values[from])));
    for (let n = 0; n < points.length; n += 2) lines.push(points.slice(n, n + 2));
  }
  return lines;
}

// How steeply a surface deepens to the east and to the north, at each raster point.
function slopes(depths) {
  const width = SCENE.east.length;
  const along = (n, step, line, index) => {
    const [before, after] = [-1, 1].map((side) => (line[index + side] !== undefined && depths[n + side * step] !== null ? side : 0));
    return after === before ? 0 : (depths[n + after * step] - depths[n + before * step]) / (line[index + after] - line[index + before]);
  };
  return depths.map((depth, n) => (depth === null ? [0, 0] : [along(n, 1, SCENE.east, n % width), along(n, width, SCENE.north, Math.floor(n / width))]));
}

function surfaceOf(depths, gas, colourAt) {
  const levels = ticks(...rangeOf(depths.filter((depth) => depth !== null)), 12);
  return {
    depths,
    gas,
    colours: depths.map((depth, n) => (depth === null ? null : colourAt(n))),
    slopes: slopes(depths),
    contours: levels.flatMap((level) => contour(depths, level, depths)),
    interval: levels.length > 1 ? levels[1] - levels[0] : null,
    contact: contour(gas, 0.5, depths),
  };
}

const TOP_SURFACE = surfaceOf(TOP, GAS_BELOW, (n) => QUALITY.colour(KH[n]));
const WATER_AT_BASE = contour(GAS_AT_BASE, 0.5, TOP); // the inner contact, drawn on the top above it
const BASE_SURFACE = surfaceOf(BASE, GAS_AT_BASE, () => [226, 222, 212]);

// The layers between two map positions, as upright polygons.
function panel(from, to, layersFrom, layersTo, colourOf) {
  const alike = layersFrom.length === layersTo.length;
  return layersFrom.map((layer, n) => {
    const other = alike ? layersTo[n] : layer;
    return { points: [[...from, layer.top], [...to, other.top], [...to, other.bottom], [...from, layer.bottom]], colour: colourOf(layer, n) };
  });
}

const wallColour = (layer, n) => (layer.gas ? [196, 186, 164] : [104, 146, 190]).map((part) => part * (n % 2 ? 0.92 : 1));
const WALLS = RIM.flatMap(([from, to]) => panel(mapPoint(from), mapPoint(to), COLUMNS[from], COLUMNS[to], wallColour));

// The section along a well, as narrow panels.
function curtainOf(well) {
  const [from, to] = sectionRange([well]);
  const positions = Array.from({ length: 49 }, (_, n) => positionAlong(well, from + ((to - from) * n) / 48));
  const columns = positions.map((position) => columnAt(...position));
  const panels = [];
  for (let n = 1; n < positions.length; n++) {
    if (!columns[n - 1].length || !columns[n].length) continue;
    const polygons = panel(positions[n - 1], positions[n], columns[n - 1], columns[n], layerColour);
    const [first, last] = [polygons[0].points, polygons.at(-1).points];
    const outline = [first.slice(0, 2), last.slice(2)];
    if (n === 1) outline.push([first[0], last[3]]);
    if (n === positions.length - 1) outline.push([first[1], last[2]]);
    panels.push({ polygons, outline });
  }
  return panels;
}

// The rock's extent. Without rock on the raster, that of the raster and the baseline's toes.
const BOUNDS = (() => {
  const onRock = [...new Set(FACES.flat())];
  if (!onRock.length) return { east: rangeOf(SCENE.east), north: rangeOf(SCENE.north), depth: rangeOf(BASELINE.wells.map((well) => well.path[3].at(-1))), thickness: 1 };
  return {
    east: rangeOf(onRock.map((n) => mapPoint(n)[0])),
    north: rangeOf(onRock.map((n) => mapPoint(n)[1])),
    depth: rangeOf(onRock.flatMap((n) => [TOP[n], BASE[n]])),
    thickness: meanOf(onRock.map((n) => BASE[n] - TOP[n])),
  };
})();
