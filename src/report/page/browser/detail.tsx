// The details of the chosen symbol.

import { figure } from '../numbers.js';
import { type AtlasItem, itemLocation, itemTitle } from './items.js';
import { Meter } from './share.js';
import { Some } from './some.js';

export function Detail({ item, unit }: { item: AtlasItem; unit: string }) {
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
