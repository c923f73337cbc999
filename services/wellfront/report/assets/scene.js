// The reservoir's rasters, and the geometry and colours that the map, the sections and the 3-D view share.

const SCENE = DATA.view;
const ROCK = [[250, 243, 214], [214, 222, 150], [138, 190, 128], [58, 140, 116], [24, 84, 88]];
const WATER = [96, 165, 232];
const FLOOD = 0.72; // how much of its colour rock without gas takes from the water
const OPEN_HOLE = "#c2140f";

const quantile = (values, share) => new Float64Array(values).sort()[Math.floor(share * (values.length - 1))];
const radians = (degrees) => (degrees * Math.PI) / 180;
const mix = (from, to, share) => from.map((part, n) => part + share * (to[n] - part));
const css = (colour) => `rgb(${colour.map(Math.round).join(" ")})`;
const asRows = (values) => SCENE.north.map((_, j) => values.slice(j * SCENE.east.length, (j + 1) * SCENE.east.length));
const toward = (east, north, azimuth, reach) => [east + reach * Math.sin(radians(azimuth)), north + reach * Math.cos(radians(azimuth))];

// The distance from the wellhead at each station: along the azimuth, or along the map track of a well that turns.
function reachOf({ path: [, east, north], azimuth, turns }) {
  if (!turns) return east.map((e, n) => (e - east[0]) * Math.sin(radians(azimuth)) + (north[n] - north[0]) * Math.cos(radians(azimuth)));
  let reach = 0;
  return east.map((e, n) => (reach += n ? Math.hypot(e - east[n - 1], north[n] - north[n - 1]) : 0));
}

// The map position at such a distance. Beyond its ends, a track runs straight on.
function positionAlong(well, reach) {
  const { path: [, east, north], azimuth, turns } = well;
  const reaches = reachOf(well);
  if (!turns || reach <= 0 || !reaches.at(-1)) return toward(east[0], north[0], azimuth, reach);
  const next = reaches.findIndex((each) => each >= Math.min(reach, reaches.at(-1)));
  const share = (reach - reaches[next - 1]) / (reaches[next] - reaches[next - 1]);
  return mix([east[next - 1], north[next - 1]], [east[next], north[next]], share);
}

const isWithin = ([from, to], md) => md >= from - 0.02 && md <= to + 0.02;
const isOpen = (well, n) => well.open.some((interval) => isWithin(interval, well.path[0][n]));
const inBaseline = (well) => BASELINE.wells.find((each) => each.name === well.name) ?? well;
const planned = (well) => DATA.wells.find((each) => each.name === well.name);

// A store that is yet to be filled has no contact to show.
const HAS_GAS = SCENE.layers.some((layer) => layer.gas.includes(1));

// The layers present at each raster point, from the top down.
const COLUMNS = SCENE.contact.map((_, n) => SCENE.layers
  .map((layer) => ({ top: layer.top[n], bottom: layer.bottom[n], permeability: layer.permeability[n], gas: HAS_GAS ? layer.gas[n] : 1 }))
  .filter((layer) => layer.permeability !== null));
const TOP = COLUMNS.map((column) => column[0]?.top ?? null);
const HAS_WATER = COLUMNS.some((column) => column.some((layer) => !layer.gas));

const [EAST_STEP, NORTH_STEP] = [SCENE.east, SCENE.north].map((line) => (line.at(-1) - line[0]) / (line.length - 1));

// A raster's value at a map position. Where a neighbour is empty, the nearest point stands.
function sample(values, east, north) {
  const u = (east - SCENE.east[0]) / EAST_STEP;
  const v = (north - SCENE.north[0]) / NORTH_STEP;
  const [i, j, width] = [Math.floor(u), Math.floor(v), SCENE.east.length];
  if (i < 0 || j < 0 || i >= width - 1 || j >= SCENE.north.length - 1) return null;
  const n = j * width + i;
  const around = [values[n], values[n + 1], values[n + width], values[n + width + 1]];
  if (around.includes(null)) return values[Math.round(v) * width + Math.round(u)];
  const [a, b] = [u - i, v - j];
  return (around[0] * (1 - a) + around[1] * a) * (1 - b) + (around[2] * (1 - a) + around[3] * a) * b;
}

// The layers present at any map position.
function columnAt(east, north) {
  return SCENE.layers
    .map((layer) => {
      const [top, bottom, permeability] = [layer.top, layer.bottom, layer.permeability].map((values) => sample(values, east, north));
      return { top, bottom, permeability, gas: HAS_GAS ? Math.round(sample(layer.gas, east, north)) : 1 };
    })
    .filter((layer) => layer.top !== null && layer.permeability !== null);
}

// Logarithmic, from the 2nd to the 98th percentile of the values.
function rockScale(values) {
  const positive = values.filter((value) => value > 0);
  const [least, most] = [0.02, 0.98].map((share) => quantile(positive, share) ?? 1);
  const span = Math.log(most / least);
  const colour = (value) => {
    const share = span > 1e-3 ? Math.log(value / least) / span : 0.4;
    const at = (ROCK.length - 1) * Math.min(Math.max(share, 0), 0.999);
    return mix(ROCK[Math.floor(at)], ROCK[Math.floor(at) + 1], at % 1);
  };
  const [low, high] = [least, most].map((value) => Number(value.toPrecision(2)).toLocaleString("en-GB", { maximumSignificantDigits: 2 }));
  return { colour, low, high, ramp: span > 1e-3 ? ROCK : [colour(least), colour(least)] };
}

const PERMEABILITY = rockScale(SCENE.layers.flatMap((layer) => layer.permeability));
const flooded = (colour) => mix(colour, WATER, FLOOD);
const layerColour = (layer) => (layer.gas ? PERMEABILITY.colour(layer.permeability) : flooded(PERMEABILITY.colour(layer.permeability)));

// Round values between two ends, about `count` of them at most.
function ticks(low, high, count) {
  if (!(high > low)) return [];
  const rough = (high - low) / count;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  return Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, n) => (Math.ceil(low / step) + n) * step + 0);
}

// The stretch of a well's own plane that a section shows: around the open intervals and the toes.
function sectionRange(wells) {
  const reaches = wells.flatMap((well) => reachOf(well).filter((_, n) => isOpen(well, n) || n === well.path[0].length - 1));
  const margin = Math.max(80, 0.3 * (Math.max(...reaches) - Math.min(...reaches)));
  return [Math.min(...reaches) - margin, Math.max(...reaches) + margin];
}

// One entry for each pad, or for each well that has none.
function padsOf(design) {
  const pads = new Map();
  for (const well of design.wells) {
    const { pad } = planned(well);
    if (!pads.has(pad ?? well)) pads.set(pad ?? well, { name: pad ?? "", path: well.path });
  }
  return [...pads.values()];
}
