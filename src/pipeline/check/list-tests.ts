// `ghost check --list`: names the tests that a check would run.

import { readFailingTests } from '../../findings/record-findings.js';
import { groupBy } from '../../project/collections.js';
import type { GhostError } from '../../project/error.js';
import type { Session } from '../session.js';
import { groupTests } from './group-tests.js';
import type { CheckRequest } from './request.js';
import { selectNeededTests } from './select-needed.js';

/** Emits one event for each test file, and gives what would keep tests from running. */
export async function listSelectedTests(session: Session, request: CheckRequest): Promise<GhostError[]> {
  const { project, testMap, emit } = session;
  const known = await readFailingTests(project.root);
  const selection = await selectNeededTests(session, request, known);
  const { groups, problems } = await groupTests(session, selection.files, request, selection.toolchains);
  const narrowed = groupBy(selection.only, ({ file }) => file);
  for (const file of groups.flatMap(({ files }) => files)) {
    const tests = narrowed.get(file) ?? testMap.listTests(file);
    const titles = tests.map(({ suite, name }) => [...suite, name].join(' > '));
    emit({ type: 'selected', file, whole: !narrowed.has(file), tests: titles });
  }
  return problems;
}
