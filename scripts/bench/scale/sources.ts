import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from '../installed.js';

/** They publish their TypeScript. */
const packages = ['rxjs@7.8.2', 'effect@3.17.7', 'zod@4.1.5', 'viem@2.37.1'];

/** Their source files, without tests and declarations, each package in a folder of its own. */
export async function realSources(): Promise<[path: string, text: string][]> {
  const sources: [string, string][] = [];
  for (const name of packages) {
    const folder = scratchFolder('sources');
    await execa('npm', ['pack', name], { cwd: folder });
    await execa('tar', ['xzf', readdirSync(folder)[0] ?? ''], { cwd: folder });
    const paths = readdirSync(join(folder, 'package'), { recursive: true, encoding: 'utf8' }).sort();
    for (const path of paths.filter(
      (each) => /(?<!\.d|\.test)\.ts$/.test(each) && !/(^|\/)(tests?|dist|build)\//.test(each),
    ))
      sources.push([`${name.split('@')[0]}/${path}`, readFileSync(join(folder, 'package', path), 'utf8')]);
  }
  return sources;
}
