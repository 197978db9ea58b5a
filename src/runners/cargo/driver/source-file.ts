// Finds the tests in a Rust file, and tells test code from source.
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import {
  blanks,
  flatten,
  type RustItem,
  readItems,
  testAttribute,
} from '../../../languages/rust/crate/items.js';
import type { Crate } from './targets.js';

/** A file as the sandbox shows it now. */
export class SourceFile {
  readonly text: string;
  readonly items: RustItem[];

  constructor(readonly path: string) {
    this.text = readFileSync(path, 'utf8');
    this.items = flatten(readItems(this.text));
  }

  get tests(): RustItem[] {
    return this.items.filter(({ kind, attributes }) => kind === 'fn' && testAttribute.test(attributes));
  }

  /** Outermost first. */
  findEnclosingItems(line: number): RustItem[] {
    const lines = this.text.split('\n', line);
    const end = lines.join('\n').length;
    return this.items.filter((item) => item.start < end && item.end > end - (lines.at(-1)?.length ?? 0));
  }

  /** In the sandbox's throwaway layer. Every line keeps its number, and what is left may go unused. */
  blank(ranges: Pick<RustItem, 'start' | 'end'>[], root: string): boolean {
    const outermost = ranges.filter(
      (one) => !ranges.some(({ start, end }) => start < one.start && one.end <= end),
    );
    // A doc comment above needs an item to belong to.
    const text = outermost.reduceRight(
      (done, { start, end }) =>
        `${done.slice(0, start)}const _: () = ();${blanks(done.slice(start, end))}${done.slice(end)}`,
      this.text,
    );
    if (ranges.length === 0 || !realpathSync(this.path).startsWith(`${realpathSync(root)}/`)) return false;
    rmSync(this.path);
    writeFileSync(this.path, `#![allow(warnings, unused)] ${text.replace(/^\ufeff/, '')}`);
    return true;
  }
}

/** Whether only tests are built from this file. */
export function isTestFile(crates: Crate[], file: string): boolean {
  const uses = crates.flatMap(({ kind, modules }) =>
    modules
      .filter((one) => one.file === file && !one.inline[0])
      .map((one) => kind === 'test' || one.isForTests),
  );
  return uses.length > 0 && uses.every(Boolean);
}

export function isTestCode(crates: Crate[], { file, line }: { file: string; line: number }): boolean {
  if (!crates.some(({ modules }) => modules.some((one) => one.file === file))) return false;
  return (
    isTestFile(crates, file) ||
    new SourceFile(file).findEnclosingItems(line).some(({ isForTests }) => isForTests)
  );
}
