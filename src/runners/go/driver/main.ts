/** Builds and runs Go test files, package by package. */

import { existsSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { groupBy } from '../../../project/collections.js';
import { isTrial, mayBeGhosts } from '../../../project/ghost-files.js';
import type { CompileError } from '../../driver/job.js';
import { type DriverReport, drive, selectedTests } from '../../driver/job.js';
import { build, type Go, type GoBuild, toVetFailure, vetUntestedImports } from './build.js';
import { runPackage } from './run-package.js';
import { type GoDetails, groupByTags } from './tags.js';

/** Files of one package that compile into one program. */
interface Unit {
  go: Go;
  files: string[];
}

interface BuiltUnit extends Unit {
  built: GoBuild;
  /** What vet finds in the imported packages that have no tests. */
  inImports: CompileError[];
}

/** As `go test ./...` does, the next packages are built while one runs. Each build uses several cores itself. */
const buildsAtOnce = 1 + Math.ceil(availableParallelism() / 2);

await drive<GoDetails>(async ({ details, cache }, files, report) => {
  const waiting = await report.building(() => listUnits(details, files, report));
  // With nothing in the cache the first is built alone, since builds side by side would each compile all that they import.
  const builtBefore = join(cache, 'go-has-built');
  const builds = waiting.splice(0, existsSync(builtBefore) ? buildsAtOnce : 1).map(buildUnit);
  while (builds.length > 0) {
    const unit = await report.building(() => builds.shift() as Promise<BuiltUnit>);
    if (unit.built.status === 'built') {
      if (unit.built.binary) writeFileSync(builtBefore, '');
      builds.push(...waiting.splice(0, buildsAtOnce - builds.length).map(buildUnit));
    }
    if (!(await runUnit(unit, details.limitSeconds, report))) return;
  }
});

async function listUnits(details: GoDetails, files: string[], report: DriverReport): Promise<Unit[]> {
  const units: Unit[] = [];
  for (const inPackage of groupBy(files, (file) => `${dirname(file)}\0${isTrial(file)}`).values()) {
    for (const [tags, group] of await groupByTags(details, inPackage, report))
      units.push({ go: { program: details.go, tags, vet: details.vet }, files: group });
  }
  return units;
}

async function buildUnit({ go, files }: Unit): Promise<BuiltUnit> {
  const whole = files.find(isWhole);
  const [built, inImports] = await Promise.all([
    build(go, files),
    whole ? vetUntestedImports(go, dirname(whole)) : [],
  ]);
  return { go, files, built, inImports };
}

/** Vet speaks of whole files, and a trial answers only for itself. */
function isWhole(file: string): boolean {
  return !isTrial(file) && !selectedTests(file);
}

/** False if the source does not compile. */
async function runUnit(unit: BuiltUnit, limitSeconds: number, report: DriverReport): Promise<boolean> {
  const { go, files, built, inImports } = unit;
  if (built.status === 'uncompiled') {
    report.send({ type: 'uncompiled', ...built.errors });
    return false;
  }
  if (built.binary) reportVet([...built.vetComplaints, ...inImports], files.filter(isWhole), report);
  for (const file of files) {
    const error = built.refused.get(file);
    // Trials are never in the package together, so a name that two of them declare is no fault of either.
    if (error?.message.includes('redeclared') && isTrial(file) && files.length > 1)
      await runUnit(await report.building(() => buildUnit({ go, files: [file] })), limitSeconds, report);
    else if (error) report.refuse(file, error);
    else if (!built.binary) report.send({ type: 'done', file });
  }
  const runnable = files.filter((file) => !built.refused.has(file));
  if (built.binary) await runPackage(built.binary, runnable, limitSeconds, report);
  return true;
}

/** Once for the package: in the file that is at fault, or else in one of the person's. */
function reportVet(complaints: CompileError[], files: string[], report: DriverReport): void {
  const error = toVetFailure(complaints);
  const atFault = files.find((one) => complaints.some(({ file }) => file === one));
  const file = atFault ?? files.find((one) => !mayBeGhosts(one)) ?? files[0];
  if (error && file) report.failFile(file, error);
}
