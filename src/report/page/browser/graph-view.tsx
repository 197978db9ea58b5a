// The chosen symbol among its callers, callees and tests.

import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { figure } from '../numbers.js';
import type { ChosenItem } from './choice.js';
import { type AtlasItem, findTests, itemLocation, itemTitle, type Neighbour } from './items.js';
import { coveredPercent } from './share.js';
import { Some } from './some.js';

const order = ['calls', 'holds', 'uses'];

export function GraphView({ chosen, choose }: ChosenItem) {
  const centre = useRef<HTMLDivElement>(null);
  const hasWalked = useRef(false);
  const tests = useMemo(() => findTests(chosen), [chosen]);
  const surestFirst = (all: Neighbour[]) =>
    all.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  const callers = surestFirst(chosen.users.filter(({ item }) => !item.isTest));

  useLayoutEffect(() => {
    if (hasWalked.current) centre.current?.focus();
    hasWalked.current = false;
  }, [chosen]);

  const walk = (item: AtlasItem) => {
    hasWalked.current = true;
    choose(item);
  };
  const side = (title: string, all: Neighbour[], held = '') => (
    <div class={`side ${title.toLowerCase()}`} key={`${title} ${chosen.id}`}>
      <h3>
        {title} <span class="quiet">{figure(all.length)}</span>
      </h3>
      {all.length === 0 && <p class="quiet">None that Ghost can see.</p>}
      <Some all={all} first={6}>
        {({ item, kind, through }) => (
          <button type="button" class={`node ${kind}`} onClick={() => walk(item)}>
            <Label
              item={item}
              note={
                through ? `through ${itemTitle(through)}` : { calls: '', uses: 'refers', holds: held }[kind]
              }
            />
          </button>
        )}
      </Some>
    </div>
  );

  return (
    <div class="graph">
      <div class="centre">
        <div class="node" ref={centre} tabIndex={-1}>
          <Label item={chosen} note="" />
        </div>
      </div>
      {side('Callers', callers, 'its class')}
      {side('Callees', surestFirst(chosen.used), 'method')}
      {side('Tests', tests)}
    </div>
  );
}

function Label({ item, note }: { item: AtlasItem; note: string }) {
  const { coverage, verdict } = item;
  return (
    <>
      <code>{itemTitle(item)}</code>
      {verdict && (
        <span class="badge" data-verdict={verdict}>
          {verdict}
        </span>
      )}
      {coverage && (
        <span class="share">
          {coveredPercent({ total: coverage.total, missed: coverage.missed.length })}%
        </span>
      )}
      <span class="place">{[note, itemLocation(item)].filter(Boolean).join(' · ')}</span>
    </>
  );
}
