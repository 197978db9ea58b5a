import { isAbsolute, relative, sep } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Failure, Frame } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box } from '../../contracts/sandbox.js';
import { ghostRoot } from '../../project/shipped.js';
import { explainIsolation } from '../isolation/explain.js';
import { sandboxDenial } from './denial.js';
import type { RunnerError } from './runner-message.js';

const maxMessageLength = 4000;
const maxFrames = 50;
const installed = /(?:^|\/)(?:node_modules|site-packages|dist-packages|\.yarn|lib\/python\d[\d.]*t?)\//;

/** Puts what a process in the box reported into the project's terms, and says if the machine is at fault. */
export function toFailure(error: RunnerError, box: Box, runEnvironment: RunEnvironment): Failure {
  const failure: Failure = {
    kind: error.timeout ? 'timeout' : error.assertion ? 'assertion' : 'error',
    ...(error.type ? { type: cleanText(error.type.slice(0, 200), box) } : {}),
    message: cleanText(error.message, box),
    frames: toFrames(error.frames, box, runEnvironment),
  };
  const stack = error.frames.map(({ file }) => file).filter((file) => installed.test(file));
  const isolation = explainIsolation(failure, stack.join('\n'), box, runEnvironment);
  if (isolation && !isolation.isClaim) return { ...failure, ...isolation };
  const environment = error.environment
    ? cleanText(error.environment, box)
    : environmentFault(failure, runEnvironment);
  // A service that is missing says more than a name that was not found.
  if (isolation && (!environment || isolation.remedy?.services)) return { ...failure, ...isolation };
  if (environment) return { ...failure, environment };
  const claim = failure.kind === 'error' && runEnvironment.toolchain.claimedDependency?.(failure);
  return claim ? { ...failure, environment: claim, isClaim: true } : failure;
}

export function toFrames(frames: RunnerError['frames'], box: Box, runEnvironment: RunEnvironment): Frame[] {
  return frames
    .flatMap(({ file, line }) => {
      const path = projectPath(file, box, runEnvironment);
      const own = path && !installed.test(path) && !file.startsWith(`${ghostRoot}dist${sep}`);
      return own && Number.isSafeInteger(line) && line > 0 ? [{ file: path, line }] : [];
    })
    .slice(0, maxFrames);
}

/** Nothing for a path outside the project. */
export function projectPath(file: string, box: Box, { project }: RunEnvironment): string | undefined {
  if (!isAbsolute(file)) return undefined;
  return [box.root, project.root]
    .map((root) => relative(root, file).split(sep).join('/'))
    .find((path) => path && path !== '..' && !path.startsWith('../') && !isAbsolute(path));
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

function environmentFault(failure: Failure, runEnvironment: RunEnvironment): string | undefined {
  // An assertion's message quotes the test's own data, which may well look like such an error.
  if (failure.kind !== 'error') return undefined;
  return (
    runEnvironment.toolchain.missingDependency?.(failure, runEnvironment.layer) ??
    sandboxDenial(failure, runEnvironment)
  );
}
