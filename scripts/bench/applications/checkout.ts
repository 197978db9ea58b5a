// A throwaway copy of the checkout. Commands see it at the checkout's own path, because virtual
// environments and pnpm hold absolute paths. The checkout itself is only ever read.
import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { execa, execaSync } from 'execa';
import { scratchFolder } from '../installed.js';
import { descendantsOf } from '../processes.js';

export interface Checkout {
  /** The top of the git repository. */
  repository: string;
  /** The application's folder: the repository, or one inside it. */
  project: string;
  /** Holds the copy and the benchmark's other files, and is removed at exit. */
  scratch: string;
  copy: string;
}

export async function copyCheckout(path: string): Promise<Checkout> {
  if (!existsSync(path)) throw new Error(`There is no folder ${path}. Give --project a ready checkout.`);
  const project = realpathSync(path);
  const top = await execa('git', ['rev-parse', '--show-toplevel'], { cwd: project, reject: false });
  if (top.failed) throw new Error(`${project} is in no git repository. Give --project a ready checkout.`);

  const scratch = scratchFolder('application');
  process.on('exit', () => removeScratch(scratch));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));

  const checkout = { repository: top.stdout, project, scratch, copy: join(scratch, 'copy') };
  await execa('cp', ['--archive', '--reflink=auto', checkout.repository, checkout.copy]);
  for (const folder of [checkout.repository, project]) {
    rmSync(pathInCopy(checkout, join(folder, '.ghost')), { recursive: true, force: true });
  }
  return checkout;
}

function removeScratch(scratch: string): void {
  // After an interruption, a test run or Ghost may still be writing there.
  const running = descendantsOf(process.pid).map(String);
  if (running.length > 0) execaSync('sh', ['-c', 'kill -KILL "$@"', 'sh', ...running], { reject: false });
  execaSync('rm', ['-rf', scratch], { reject: false });
}

/** Where the benchmark finds the copy's version of an absolute path of the checkout. */
export function pathInCopy({ repository, copy }: Checkout, path: string): string {
  const inside = relative(repository, path);
  if (inside.startsWith('..')) throw new Error(`${path} lies outside the checkout ${repository}.`);
  return join(copy, inside);
}

/** Saves texts over the project's files in the copy. Returns the function that puts the files back. */
export function saveFiles(checkout: Checkout, texts: Record<string, string>): () => void {
  const originals = new Map<string, Buffer>();
  for (const [file, text] of Object.entries(texts)) {
    const path = pathInCopy(checkout, join(checkout.project, file));
    originals.set(path, readFileSync(path));
    writeFileSync(path, text);
  }
  return () => {
    for (const [path, bytes] of originals) writeFileSync(path, bytes);
  };
}
