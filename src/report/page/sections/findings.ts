// The section of findings.

import { type Html, tag } from '../markup.js';
import { several } from '../numbers.js';
import type { Page } from '../page.js';
import { findingCard } from './finding.js';
import { emptyState, section, withCode } from './frame.js';

const mostUnfolded = 3;

export function findingsSection({ findings, verdicts, atlas }: Page): Html {
  if (verdicts.length === 0)
    return section(
      'findings',
      'Findings',
      undefined,
      emptyState('✓ No open findings', 'What `ghost check`, `generate` or `watch` finds is listed here.'),
    );
  const blamed = atlas.entries.filter(({ verdict }) => verdict);
  const linked = new Set(blamed.map(({ file, name }) => `${atlas.files[file]?.path}#${name}`));
  const cards = findings.map((finding, at) =>
    findingCard(finding, {
      isOpen: at < mostUnfolded,
      isInGraph: atlas.links !== undefined && linked.has(`${finding.file}#${finding.symbol}`),
    }),
  );
  const more = verdicts.length - findings.length;
  return section(
    'findings',
    'Findings',
    verdicts.length > 1 && 'Gravest first',
    cards,
    more > 0 &&
      tag('p.quiet', {}, withCode(`And ${several(more, 'more finding')}. \`ghost findings\` lists all.`)),
  );
}
