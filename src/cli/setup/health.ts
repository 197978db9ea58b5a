// What `ghost doctor` and `ghost init` report: a check's result, and the toolchain of each package.

import { posix } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Remedy } from '../../contracts/results.js';
import { findLanguage, languages } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { printJson } from '../../report/print.js';
import { writeToml } from '../../runners/isolation/remedy.js';
import { findToolchain } from '../../runners/registry.js';

/** A warning is worth knowing, and does not keep Ghost from its job. */
export interface Health {
  status: 'ok' | 'warning' | 'problem';
  message: string;
  /** The one step to take. */
  remedy?: Remedy;
}

export const marks = { ok: '✓', warning: '!', problem: '✗' };

interface PackageReport extends Health {
  language: string;
  /** Missing when the toolchain could not be found. */
  folder?: string;
  framework?: string;
}

export function printHealthEvent(check: string, { status, message, remedy }: Health): void {
  const step = remedy && { toml: writeToml(remedy) || undefined, command: remedy.command };
  printJson({ type: 'health', check, status, message, remedy: step });
}

/** What runs the tests of each package that holds one of these files. */
export async function surveyPackages(project: Project, files: { path: string }[]): Promise<PackageReport[]> {
  const samples = new Map(
    files.map(({ path }) => [`${findLanguage(path)?.id} ${posix.dirname(path)}`, path]),
  );
  const reports = new Map<string, PackageReport>();
  for (const file of samples.values()) {
    const report = await examinePackage(project, file);
    if (report) reports.set(report.message, report);
  }
  // One who works on the web client of a repository need not have the toolchain of its server.
  const works = [...reports.values()].some(({ folder }) => folder !== undefined);
  const isAside = (id: string) => works && !languages.find((one) => one.id === id)?.values;
  return [...reports.values()].map((one) =>
    one.status === 'problem' && isAside(one.language) ? { ...one, status: 'warning' } : one,
  );
}

async function examinePackage(project: Project, file: string): Promise<PackageReport | undefined> {
  const language = findLanguage(file);
  if (!language) return undefined;
  try {
    const { packageDir, framework, description, notice } = await findToolchain(project, file);
    const message = `${packageDir ? `${packageDir}: ` : ''}${description}${notice ? `\n${notice}` : ''}`;
    return {
      language: language.id,
      folder: packageDir || '.',
      framework,
      status: notice ? 'warning' : 'ok',
      message,
    };
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    return {
      language: language.id,
      status: error.code === 'no-package' ? 'warning' : 'problem',
      message: error.message,
    };
  }
}
