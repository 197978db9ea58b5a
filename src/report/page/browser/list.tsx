// The sortable list of symbols.

import { useMemo, useRef, useState } from 'preact/hooks';
import { figure, several } from '../numbers.js';
import type { ChosenItem } from './choice.js';
import { type AtlasItem, itemLocation } from './items.js';
import { Meter } from './share.js';
import { listLeaves, type Region } from './tree.js';

interface Props extends ChosenItem {
  region: Region;
  widen(): void;
}

type Row = Region & { item: AtlasItem; words: string };

const { compare } = new Intl.Collator('en', { numeric: true });
const pageSize = 10;

/** Each column's first order is the one that puts the worst on top. */
const columns = {
  Symbol: { first: 'ascending', by: (a: Row, b: Row) => compare(a.name, b.name) },
  Covered: { first: 'ascending', by: (a: Row, b: Row) => b.missed / b.total - a.missed / a.total },
  Missed: { first: 'descending', by: (a: Row, b: Row) => a.missed - b.missed },
  Risk: { first: 'descending', by: (a: Row, b: Row) => a.risk - b.risk },
} as const;

type Order = { column: keyof typeof columns; way: 'ascending' | 'descending' };

/** The symbols of the region that the map shows, a page at a time. */
export function List({ region, widen, chosen, choose }: Props) {
  const search = useRef<HTMLInputElement>(null);
  const [query, setQuery] = useState('');
  const [order, setOrder] = useState<Order>({ column: 'Risk', way: 'descending' });
  const all = useMemo(() => listLeaves(region).flatMap(toRows), [region]);
  const sorted = useMemo(() => {
    const sign = order.way === 'ascending' ? 1 : -1;
    return all.toSorted((a, b) => sign * columns[order.column].by(a, b));
  }, [all, order]);
  const rows = useMemo(() => {
    const words = query.toLowerCase().split(/\s+/);
    return sorted.filter((row) => words.every((word) => row.words.includes(word)));
  }, [sorted, query]);
  const [turned, setTurned] = useState({ rows, start: 0 });
  const start = turned.rows === rows ? turned.start : 0;
  const page = rows.slice(start, start + pageSize);

  const sortRows = (column: Order['column']) => {
    const reversed = order.way === 'ascending' ? 'descending' : 'ascending';
    setOrder({ column, way: column === order.column ? reversed : columns[column].first });
  };
  // Not `disabled`, which would drop the focus at the last page.
  const turn = (title: string, to: number) => {
    const isThere = to >= 0 && to < rows.length;
    return (
      <button
        type="button"
        aria-disabled={!isThere}
        onClick={() => isThere && setTurned({ rows, start: to })}
      >
        {title}
      </button>
    );
  };
  const searchAll = () => {
    widen();
    search.current?.focus();
  };

  return (
    <div class="list">
      <div class="bar">
        <input
          ref={search}
          type="search"
          aria-label="Search symbols and files"
          placeholder={`Search ${several(all.length, 'symbol')}`}
          value={query}
          onInput={({ currentTarget }) => setQuery(currentTarget.value)}
        />
        <output class="quiet">
          {rows.length > 0
            ? `${figure(start + 1)}–${figure(start + page.length)} of ${figure(rows.length)}`
            : 'None'}
        </output>
        {turn('Previous', start - pageSize)}
        {turn('Next', start + pageSize)}
      </div>
      <table>
        <thead>
          <tr>
            {(Object.keys(columns) as Order['column'][]).map((column, at) => (
              <th
                class={at ? 'number' : undefined}
                aria-sort={column === order.column ? order.way : undefined}
              >
                <button type="button" class="plain" onClick={() => sortRows(column)}>
                  {column}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={stepThroughRows}>
          {page.map(({ item, total, missed, risk }) => (
            <tr key={item.id} class={item === chosen ? 'chosen' : undefined}>
              <td>
                <button
                  type="button"
                  class="symbol"
                  aria-current={item === chosen}
                  onClick={() => choose(item)}
                >
                  <code>{item.name}</code>
                  {item.verdict && (
                    <span class="badge" data-verdict={item.verdict}>
                      {item.verdict}
                    </span>
                  )}
                  <span class="place">{itemLocation(item)}</span>
                </button>
              </td>
              <td class="number">
                <Meter total={total} missed={missed} />
              </td>
              <td class="number">{figure(missed)}</td>
              <td class="number">{figure(Math.round(risk))}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && (
        <div class="empty">
          <p>No symbol in {region.name} matches.</p>
          {region.parent && (
            <button type="button" onClick={searchAll}>
              Search the whole project
            </button>
          )}
        </div>
      )}
    </div>
  );
}

function toRows(region: Region): Row[] {
  const { item } = region;
  return item ? [{ ...region, item, words: `${item.name} ${item.path}`.toLowerCase() }] : [];
}

function stepThroughRows(event: KeyboardEvent): void {
  const row = (event.target as Element).closest('tr');
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector('button')?.focus();
}
