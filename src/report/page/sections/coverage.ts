// The coverage and graph sections, as they are before the page's script runs.

import { type Html, tag } from '../markup.js';
import { figure } from '../numbers.js';
import type { Page } from '../page.js';
import { emptyState, section, table, withCode } from './frame.js';

const mostListed = 15;

/** The script puts the map and the whole list in place of this short one. */
export function coverageSection({ atlas, coverage }: Page): Html {
  const measured = atlas.entries.flatMap(({ coverage, ...entry }) =>
    coverage ? [{ ...entry, ...coverage }] : [],
  );
  const rows = measured
    .sort((a, b) => b.risk - a.risk)
    .slice(0, mostListed)
    .map(({ file, name, line, total, missed, risk }) => [
      [tag('code', {}, name), tag('span.place', {}, `${atlas.files[file]?.path}:${line}`)],
      `${figure(missed.length)} of ${figure(total)}`,
      figure(Math.round(risk)),
    ]);
  return section(
    'coverage',
    'Coverage and risk',
    coverage.notes.length > 0 && withCode(coverage.notes.join(' ')),
    rows.length === 0
      ? emptyState('Nothing to cover', 'There is no function or class here that could have tests.')
      : tag(
          'div.panel',
          { id: 'coverage-view' },
          tag('p.unscripted', {}, 'These are the riskiest symbols. The map and the whole list need scripts.'),
          table(['Symbol', 'Missed', 'Risk'], rows),
        ),
  );
}

export function graphSection({ atlas: { links, entries } }: Page): Html {
  let content = tag('div.panel', { id: 'graph-view' }, tag('p.unscripted', {}, 'The graph needs scripts.'));
  if (!links)
    content = emptyState(
      'No graph',
      "Shards' results have none. `ghost report --format html` in the project draws it.",
    );
  else if (entries.length === 0)
    content = emptyState('No graph', 'There is no function or class here to draw.');
  const hint = links && entries.length > 0 && 'Around the chosen symbol. Choose a neighbour to walk on.';
  return section('graph', 'Graph', hint, content);
}
