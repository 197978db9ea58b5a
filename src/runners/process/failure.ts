// Puts an error that a process in the box reported into the project's terms, and says if the machine is at fault.
import { normalize, sep } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Failure, Frame } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { ghostRoot } from '../../project/shipped.js';
import { explainDenial, explainIsolation } from '../isolation/explain.js';
import type { RunnerError } from './runner-message.js';

const maxMessageLength = 4000;
const maxFrames = 50;
/** `node_modules/zod/index.js`, or `.venv/lib/python3.12/site-packages/attr.py`. */
const installedPath = /(?:^|\/)(?:node_modules|site-packages|dist-packages|\.yarn|lib\/python\d[\d.]*t?)\//;

export function toFailure(error: RunnerError, box: Box, runEnvironment: RunEnvironment): Failure {
  const failure: Failure = {
    kind: classify(error),
    ...(error.type && { type: cleanText(error.type.slice(0, 200), box) }),
    message: cleanText(error.message, box),
    frames: toFrames(error.frames, box, runEnvironment.project.root),
  };
  const stack = error.frames.map(({ file }) => file).filter((file) => installedPath.test(file));
  const isolation = explainIsolation(failure, stack.join('\n'), box, runEnvironment);
  if (isolation && !isolation.isClaim) return { ...failure, ...isolation };
  const environment = error.environment
    ? cleanText(error.environment, box)
    : explainEnvironment(failure, runEnvironment);
  // A service that is missing says more than a name that was not found.
  if (isolation && (!environment || isolation.remedy?.services)) return { ...failure, ...isolation };
  if (environment) return { ...failure, environment };
  const claim = failure.kind === 'error' && runEnvironment.toolchain.claimedDependency?.(failure);
  return claim ? { ...failure, environment: claim, isClaim: true } : failure;
}

function classify({ timeout, assertion }: RunnerError): Failure['kind'] {
  if (timeout) return 'timeout';
  return assertion ? 'assertion' : 'error';
}

/** Those in the project's own code. */
export function toFrames(frames: RunnerError['frames'], box: Box, root: string): Frame[] {
  const own: Frame[] = [];
  for (const { file, line } of frames) {
    const path = toProjectPath(file, box, root);
    if (!path || installedPath.test(path) || file.startsWith(`${ghostRoot}dist${sep}`)) continue;
    if (Number.isSafeInteger(line) && line > 0) own.push({ file: path, line });
  }
  return own.slice(0, maxFrames);
}

/** Nothing for a path outside the project. */
export function toProjectPath(file: string, box: Box, projectRoot: string): string | undefined {
  const path = normalize(file);
  const root = [box.root, projectRoot].find((folder) => path.startsWith(folder + sep));
  return root && path.slice(root.length + 1).replaceAll(sep, '/');
}

/** `toProjectPath` for a report, which names the same few files thousands of times. */
export function rememberProjectPaths(box: Box, projectRoot: string): (file: string) => string | undefined {
  const paths = new Map<string, string | undefined>();
  return (file) => {
    if (!paths.has(file)) paths.set(file, toProjectPath(file, box, projectRoot));
    return paths.get(file);
  };
}

/** A title is matched against the test's source, so it is bounded, cleared of secrets and otherwise left as it is. */
export function cleanTitle(title: string, box: Box): string {
  return box.env.mask(title).slice(0, 2000);
}

/** Bounded, with no colour codes, control characters or secrets, and with paths relative to the project. */
export function cleanText(text: string, box: Box): string {
  const clean = box.env
    .mask(stripVTControlCharacters(text.slice(0, 2 * maxMessageLength)))
    .replace(/[^\P{Cc}\n\t]/gu, '')
    .replaceAll(`file://${box.root}/`, '')
    .replaceAll(`${box.root}/`, '')
    .trim();
  return clean.length > maxMessageLength ? `${clean.slice(0, maxMessageLength)}…` : clean;
}

function explainEnvironment(failure: Failure, runEnvironment: RunEnvironment): string | undefined {
  // An assertion's message quotes the test's own data, which may well look like such an error.
  if (failure.kind !== 'error') return undefined;
  return (
    runEnvironment.toolchain.missingDependency?.(failure, runEnvironment.layer) ??
    explainDenial(failure, runEnvironment)
  );
}
