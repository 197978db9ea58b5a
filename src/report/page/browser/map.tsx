// The treemap of coverage.

import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { figure, several } from '../numbers.js';
import type { ChosenItem } from './choice.js';
import { coverageGrade, coveredPercent } from './share.js';
import { layOutTiles, type Measure, type Tile, tileToward } from './tiles.js';
import type { Region } from './tree.js';

interface Props extends ChosenItem {
  region: Region;
  measure: Measure;
  open(region: Region): void;
}

/** One stop for Tab; the arrow keys move within it. */
export function Treemap({ region, measure, open, chosen, choose }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const keepsFocus = useRef(false);
  const [[width, height], setSize] = useState<[number, number]>([0, 0]);
  const [focused, setFocused] = useState<Region>();
  const tiles = useMemo(
    () => (width ? layOutTiles(region, measure, { left: 0, top: 0, width, height }) : []),
    [region, measure, width, height],
  );
  const current = Math.max(
    0,
    tiles.findIndex((tile) => tile.region === focused),
  );
  const focus = (at: number) => frame.current?.querySelectorAll('button')[at]?.focus();

  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const measured = () => setSize([element.clientWidth, element.clientHeight]);
    measured();
    new ResizeObserver(measured).observe(element);
  }, []);
  useLayoutEffect(() => {
    if (keepsFocus.current) focus(current);
    keepsFocus.current = false;
  }, [region]);

  function zoom(next: Region) {
    keepsFocus.current = true;
    setFocused(region);
    open(next);
  }

  function onKeyDown(event: KeyboardEvent) {
    const next = event.altKey ? undefined : tileToward(event.key, tiles, current);
    if (next !== undefined) focus(next);
    else if (['Escape', 'Backspace'].includes(event.key) && region.parent) zoom(region.parent);
    else return;
    event.preventDefault();
  }

  return (
    <div
      class="map"
      ref={frame}
      role="toolbar"
      aria-label="Map"
      aria-describedby="map-keys"
      onKeyDown={onKeyDown}
    >
      {region[measure] === 0 && <p class="empty">All of this is covered, so it has no risk to draw.</p>}
      {tiles.map(({ region: one, box, isHeading }, at) => (
        <button
          type="button"
          class={isHeading ? 'heading' : `tile grade-${coverageGrade(one)}`}
          style={Object.fromEntries(Object.entries(box).map(([side, pixels]) => [side, `${pixels}px`]))}
          tabIndex={at === current ? 0 : -1}
          title={describe(one)}
          aria-label={describe(one)}
          aria-current={one.item === chosen}
          onFocus={() => setFocused(one)}
          onClick={() => (one.item ? choose(one.item) : zoom(one))}
        >
          {one.findings > 0 && <b class="flag" />}
          {box.width >= 36 && box.height >= 20 && <Label region={one} box={box} isHeading={isHeading} />}
        </button>
      ))}
    </div>
  );
}

function Label({ region, box, isHeading }: Tile) {
  // Cut short, a class's methods would all read the same.
  const name =
    region.item && 7 * region.name.length > box.width ? region.name.split('.').at(-1) : region.name;
  const hasShare = isHeading || (box.height >= 38 && region.missed > 0);
  return (
    <>
      <span class="name">{name}</span> {hasShare && <span class="share">{coveredPercent(region)}%</span>}
    </>
  );
}

function describe(region: Region): string {
  const { name, missed, total, risk, findings } = region;
  const found = findings > 0 ? `, ${several(findings, 'symbol')} with a finding` : '';
  return `${name}: ${coveredPercent(region)}% covered, ${figure(missed)} of ${figure(total)} missed, risk ${figure(Math.round(risk))}${found}`;
}
