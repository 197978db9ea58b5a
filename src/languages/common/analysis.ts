// The code model of a file in a language that has a `LanguageShape`.
import type { Parsed } from '../../contracts/analysis.js';
import type { FileImport } from '../../contracts/code-model.js';
import { Lines } from '../../graph/lines.js';
import { isTest } from '../../project/file-kinds.js';
import { assemble } from './model/assemble.js';
import { reportBroken } from './model/broken.js';
import { Transcript } from './model/transcript.js';
import { Outliner } from './outline.js';
import { importEverything, type LanguageShape, type WrittenImport } from './shape.js';
import { findAll, readTree } from './tree.js';
import { UseRecorder } from './uses.js';

/** What the grammar cannot read is passed over: macros and new syntax must not cost the rest of the file. */
export function analyse(shape: LanguageShape, path: string, text: string): Parsed {
  const tree = readTree(shape, text);
  const lines = new Lines(text);
  if (tree.errorAt !== undefined && shape.isUnfinished?.(tree))
    return reportBroken(
      { at: tree.errorAt, message: 'Something at or after this line is not closed.' },
      lines,
    );

  const test = shape.isTest?.(path) ?? isTest(path);
  const { outline, bases } = new Outliner(shape, tree, lines, test);
  const written: FileImport[] = [];
  for (const node of findAll(tree.root, shape.importNodes)) {
    const read = shape.readImport(node);
    if (read.length > 0) outline.importStatements.push(node);
    written.push(...read.map((one) => toFileImport(one, lines.at(node.start))));
  }

  const code = new Transcript(outline);
  const uses = new UseRecorder(shape, outline, lines, code);
  uses.transcribe(tree.root);
  for (const line of shape.codeInComments?.(tree) ?? []) code.token(line);

  const own = shape.readPackageName(path, tree.root);
  const declared = [...outline.symbols, ...outline.definitions].flatMap(({ name }) => [
    name.split(/[.~]/)[0] ?? '',
    name,
  ]);
  if (shape.passesOnImports)
    declared.push(...written.flatMap(({ bindings }) => bindings.map(({ local }) => local)));
  const member = {
    family: shape.family ?? shape.id,
    package: own,
    declares: joinNames([...declared, ...(shape.moreNames?.(path, tree.root) ?? [])]),
    extends: joinNames([...bases].map((base) => base.replace(/.*\./, ''))),
    mentions: joinNames(uses.mentions),
  };
  const implicit = shape.listImplicitImports?.(own, uses.roots, tree.root) ?? [importEverything(own)];
  const imports = [...implicit.map((one) => toFileImport(one, 1)), ...written];
  const inner = !test && shape.holdsTests?.(tree) && { holdsTests: true };
  const facts = { path, language: shape.id, test, imports, member, ...inner };
  return { status: 'parsed', model: assemble(facts, outline, code) };
}

function joinNames(names: Iterable<string>): string {
  return [...new Set(names)].filter((name) => /^\S+$/.test(name)).join(' ');
}

function toFileImport({ specifier, bindings, loads }: WrittenImport, line: number): FileImport {
  return {
    specifier,
    bindings,
    reexport: false,
    line,
    ...(loads !== 'file' && { package: loads ?? 'by-name' }),
  };
}
