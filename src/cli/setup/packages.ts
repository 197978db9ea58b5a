// Says which toolchain runs each package's tests, for `ghost init` and `ghost doctor`.

import { posix } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { findLanguage, languages } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { findToolchain } from '../../runners/registry.js';

export interface PackageReport {
  language: string;
  /** Missing when the toolchain could not be found. */
  folder?: string;
  framework?: string;
  status: 'ok' | 'warning' | 'problem';
  message: string;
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
