// The first step of a check, which `check --list` takes too.

import type { FailingTest } from '../../contracts/finding.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { selectTests, type TestSelection } from '../../select/select-tests.js';
import type { Session } from '../session.js';
import type { CheckRequest } from './request.js';

export function selectNeededTests(
  session: Session,
  request: CheckRequest,
  known: FailingTest[],
): Promise<TestSelection> {
  const readEarlier = (files: string[]) =>
    readVersions(session.project.root, session.index, files, request.since);
  return selectTests(session, { ...request, readVersions: readEarlier }, known);
}
