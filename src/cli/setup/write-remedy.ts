// Adds to ghost.toml the lines that a sample needed. They widen nothing, so a grant is never among them.

import type { Project } from '../../contracts/project.js';
import type { Remedy, ServiceTable } from '../../contracts/results.js';
import { encodeLike } from '../../project/decode.js';
import { editConfig } from '../../project/edit-config.js';
import { GhostError } from '../../project/error.js';
import { loadProjectWithToml } from '../../project/load.js';
import { writeAtomically } from '../../project/write-file.js';
import { writeToml } from '../../runners/isolation/remedy.js';
import { openConfigFile } from './config-file.js';
import type { Health } from './health.js';

/** What all the packages need, less what the file has. Nothing if that leaves no line. */
export function gatherLines({ config }: Project, reports: Health[]): Remedy | undefined {
  const remedies = reports.flatMap(({ remedy }) => (remedy && !remedy.command ? remedy : []));
  const services: ServiceTable[] = [];
  for (const table of remedies.flatMap((remedy) => remedy.services ?? []))
    if (![...config.services, ...services].some(({ use }) => use === table.use)) services.push(table);
  const setups = [...new Set(remedies.flatMap(({ setup }) => setup ?? []))];
  // Each starts in the root, whatever folder the one before it went to.
  const setup = setups.length > 1 ? setups.map((command) => `(${command})`).join(' && ') : setups[0];
  return services.length > 0 || setup ? { services, setup } : undefined;
}

export async function writeLines(root: string, { services, setup }: Remedy): Promise<void> {
  const { path, original } = await openConfigFile(root);
  let text = original?.text ?? '';
  if (setup) text = editConfig(text, { 'tests.setup': setup }, path);
  if (services?.length) text = `${text.trimEnd()}\n\n${writeToml({ services })}\n`;
  await loadProjectWithToml(root, text, process.env).catch((cause) => {
    const message = `Ghost cannot add [[services]] to ${path} without rewriting what is there.\nPlease edit the file by hand.`;
    throw new GhostError('config', message, { cause });
  });
  await writeAtomically(path, encodeLike(original, text));
}
