import { parseArgs } from 'node:util';
import { installedGhost } from '../installed.js';
import { mean, median, percent, printRows, sum } from '../table.js';
import { type Measurement, repeats } from './measurement.js';
import { measureNpm, type NpmMeasurement } from './npm.js';
import { measurePython, type PythonMeasurement } from './python.js';
import { subjects } from './subjects.js';

/** The coverage and the strength of the tests that Ghost keeps with no model, on published packages. */
export async function run(args: string[]): Promise<void> {
  const list = { type: 'string', multiple: true, default: [] as string[] } as const;
  const { values } = parseArgs({ args, options: { ghost: { type: 'string' }, only: list, skip: list } });
  const ghost = await installedGhost(values.ghost);
  const runs = (step: string) => !values.skip.includes(step);
  const steps = { repeats: runs('repeats'), mutants: runs('mutants'), peer: runs('peer') };
  const npm = new Map<string, NpmMeasurement>();
  const python = new Map<string, PythonMeasurement>();
  for (const subject of subjects) {
    const { name, registry } = subject;
    if (values.only.length > 0 && !values.only.some((one) => name.startsWith(one) || one === registry))
      continue;
    if (registry === 'npm') npm.set(name, await measureNpm(ghost, subject, steps));
    else python.set(name, await measurePython(ghost, subject, steps));
    const { findings, ...figures } = npm.get(name) ?? python.get(name) ?? {};
    console.error([JSON.stringify(figures), ...(findings ?? [])].map((line) => `  ${line}`).join('\n'));
  }
  printRows(tableOf(npm, npmRow));
  printRows(tableOf(python, pythonRow));
}

function tableOf<T>(measured: Map<string, T>, rowOf: (all: T[]) => Record<string, string | number>) {
  const rows = [...measured].map(([name, one]) => [name, rowOf([one])]);
  return Object.fromEntries(measured.size > 1 ? [...rows, ['All', rowOf([...measured.values()])]] : rows);
}

/** Of several packages, the median coverage. */
function npmRow(all: NpmMeasurement[]) {
  return {
    Statements: percent(median(all.map(({ statements }) => statements))),
    Branches: percent(median(all.map(({ branches }) => branches))),
    Functions: sum(all.map(({ functions }) => functions)),
    's a function': (
      sum(all.map(({ seconds }) => seconds)) / sum(all.map(({ functions }) => functions))
    ).toFixed(2),
    ...strengthOf(all),
  };
}

/** The mean over the modules. */
function pythonRow(all: PythonMeasurement[]) {
  return {
    Branches: percent(mean(all.flatMap(({ branches }) => branches))),
    Pynguin: percent(mean(all.flatMap(({ peer }) => peer?.branches ?? []))),
    Seconds: Math.round(sum(all.map(({ seconds }) => seconds))),
    "Pynguin's": Math.round(sum(all.map(({ peer }) => peer?.seconds ?? 0))) || '',
    ...strengthOf(all),
  };
}

function strengthOf(all: Measurement[]) {
  const total = (field: 'killed' | 'covered') => sum(all.map(({ mutation }) => mutation?.[field] ?? 0));
  const passes = Math.min(...all.map((one) => one.passes ?? Number.NaN));
  return {
    Tests: sum(all.map(({ tests }) => tests)),
    Mutants: total('covered') || '',
    Killed: percent(total('killed') / total('covered')),
    Passes: Number.isNaN(passes) ? '' : `${passes}/${repeats}`,
  };
}
