// The coverage section: the map, the list and the chosen symbol's details.

import { useState } from 'preact/hooks';
import { figure } from '../numbers.js';
import type { ChosenItem } from './choice.js';
import { type AtlasItem, itemLocation, itemTitle } from './items.js';
import { List } from './list.js';
import { Treemap } from './map.js';
import { coveredPercent, grades, Meter } from './share.js';
import { Some } from './some.js';
import type { Measure } from './tiles.js';
import { listLineage, type Region } from './tree.js';

const measures: [Measure, string][] = [
  ['total', 'By size'],
  ['risk', 'By risk'],
];

export function CoverageView({ root, unit, chosen, choose }: ChosenItem & { root: Region; unit: string }) {
  const [region, open] = useState(root);
  const [measure, setMeasure] = useState<Measure>('total');
  const chooseInSight = (item: AtlasItem) => {
    choose(item);
    // On a narrow screen it is under the list, where a tap would seem to have done nothing.
    const [list, detail] = ['.list', '.detail'].map((part) => document.querySelector<HTMLElement>(part));
    if (list?.offsetLeft === detail?.offsetLeft) detail?.scrollIntoView({ block: 'nearest' });
  };
  const choice = { chosen, choose: chooseInSight };
  return (
    <>
      <div class="bar">
        <nav class="crumbs" aria-label="Place in the map">
          {listLineage(region).map((step) => (
            <button type="button" class="plain" aria-current={step === region} onClick={() => open(step)}>
              {step.name}
            </button>
          ))}
          <span class="quiet">
            {coveredPercent(region)}% of {figure(region.total)} {unit}
          </span>
        </nav>
        <div class="switch" role="radiogroup" aria-label="Area of the tiles">
          {measures.map(([key, title]) => (
            <label>
              <input type="radio" name="measure" checked={key === measure} onChange={() => setMeasure(key)} />
              {title}
            </label>
          ))}
        </div>
      </div>
      <Treemap region={region} measure={measure} open={open} {...choice} />
      <div class="legend">
        {grades.map((title, grade) => (
          <span>
            <i class={`grade-${grade}`} />
            {title}
          </span>
        ))}
        <span>
          <b class="flag" />
          Finding
        </span>
        <span id="map-keys">Arrows move, Enter opens, Esc goes up</span>
      </div>
      <div class="browse">
        <List region={region} widen={() => open(root)} {...choice} />
        <Detail item={chosen} unit={unit} />
      </div>
    </>
  );
}

function Detail({ item, unit }: { item: AtlasItem; unit: string }) {
  const { coverage } = item;
  return (
    <aside class="detail" aria-label="The chosen symbol">
      <h3 aria-live="polite">{itemTitle(item)}</h3>
      <p class="place">{itemLocation(item)}</p>
      {coverage ? (
        <dl>
          <dt>Covered</dt>
          <dd>
            <Meter total={coverage.total} missed={coverage.missed.length} />
          </dd>
          <dt>Risk</dt>
          <dd>
            {figure(Math.round(coverage.risk))}{' '}
            {coverage.reasons && <span class="quiet">· {coverage.reasons}</span>}
          </dd>
        </dl>
      ) : (
        <p class="quiet">{item.isTest ? 'This is test code.' : `It has no ${unit} of its own to cover.`}</p>
      )}
      {coverage && (
        <div class="missed" key={item.id}>
          <h4>
            {coverage.missed.length === 0
              ? '✓ Nothing is missed'
              : `Missed: ${figure(coverage.missed.length)} of ${figure(coverage.total)} ${unit}`}
          </h4>
          <Some all={coverage.missed} first={10}>
            {([line, text]) => (
              <>
                <span class="line">{line}</span>
                <Branch text={text} />
              </>
            )}
          </Some>
        </div>
      )}
    </aside>
  );
}

function Branch({ text }: { text: string }) {
  const [, code = text, way] = /^(.*)( is (?:true|false))$/s.exec(text) ?? [];
  return (
    <span>
      <code>{code}</code>
      <span class="quiet">{way}</span>
    </span>
  );
}
