// Lays out the treemap, and moves through it by arrow keys.

import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { figure } from '../numbers.js';
import { bundleRegions, type Region } from './tree.js';

export type Measure = 'total' | 'risk';

export interface Rectangle {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Tile {
  region: Region;
  box: Rectangle;
  /** The title of a folder or file whose content is drawn under it. */
  isHeading: boolean;
}

const headingHeight = 24;
/** In square pixels. It bounds the number of tiles by the size of the map, whatever the size of the project. */
const leastArea = 1100;
const leastOpened = { width: 96, height: 88 };

/** The content of `region`, and of each part of it that has room, with areas by `measure`. */
export function layOutTiles(region: Region, measure: Measure, frame: Rectangle): Tile[] {
  return divide(region, measure, frame).flatMap((tile) => {
    const { region, box } = tile;
    if (region.item || region.isBundle || box.width < leastOpened.width || box.height < leastOpened.height)
      return [tile];
    const body = { ...box, top: box.top + headingHeight, height: box.height - headingHeight };
    const heading = { region, box: { ...box, height: headingHeight }, isHeading: true };
    return [heading, ...layOutTiles(region, measure, body)];
  });
}

function divide(whole: Region, measure: Measure, box: Rectangle): Tile[] {
  const sized = whole.children.filter((one) => one[measure] > 0).sort((a, b) => b[measure] - a[measure]);
  const room = Math.ceil((box.width * box.height) / leastArea);
  const large = sized.filter((one) => (room * one[measure]) / whole[measure] >= 1).length;
  // Where all are small, some are drawn all the same, so that opening the rest gets somewhere.
  const drawn = large || Math.ceil(room / 2);
  const rest = sized.slice(drawn);
  const parts =
    rest.length > 1
      ? [...sized.slice(0, drawn), bundleRegions(rest, whole, `${figure(rest.length)} more`)]
      : sized;
  if (parts.length === 0) return [];
  const nodes = hierarchy(whole, (one) => (one === whole ? parts : undefined));
  const lay = treemap<Region>()
    .tile(treemapSquarify.ratio(1.3))
    .size([box.width, box.height])
    .paddingInner(sized[0]?.item ? 2 : 6)
    .round(true);
  return lay(nodes.sum((one) => (one === whole ? 0 : one[measure])))
    .leaves()
    .map(({ data, x0, y0, x1, y1 }) => ({
      region: data,
      box: { left: box.left + x0, top: box.top + y0, width: x1 - x0, height: y1 - y0 },
      isHeading: false,
    }));
}

const directions: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The index of the tile that an arrow key leads to; `from` at an edge, and nothing for another key. */
export function tileToward(key: string, tiles: Tile[], from: number): number | undefined {
  const [direction, start] = [directions[key], tiles[from]?.box];
  if (!direction || !start) return undefined;
  const [x, y] = direction;
  const span = ({ left, top, width, height }: Rectangle, isAcross: boolean): [number, number] =>
    isAcross ? [left, left + width] : [top, top + height];
  const costs = tiles.map(({ box }) => {
    const [[a0, a1], [b0, b1]] = [span(start, x !== 0), span(box, x !== 0)];
    const [[c0, c1], [d0, d1]] = [span(start, x === 0), span(box, x === 0)];
    const ahead = x + y > 0 ? b0 - a1 : a0 - b1;
    const aside = Math.max(0, d0 - c1, c0 - d1);
    return ahead < 0 ? Infinity : ahead + 10 * aside + Math.abs(d0 - c0) / 100;
  });
  const least = Math.min(...costs);
  return least === Infinity ? from : costs.indexOf(least);
}
