import type { Parsed } from '../../contracts/analysis.js';
import type { FileImport } from '../../contracts/code-model.js';
import { assemble } from '../../graph/assemble.js';
import { Lines } from '../../graph/lines.js';
import { partsOf } from '../../graph/outline.js';
import { Transcript } from '../../graph/transcript.js';
import { isTest } from '../../project/file-kinds.js';
import type { Syntax } from '../syntax.js';
import { Outliner } from './outline.js';
import { everything, type Shape, type Taken } from './shape.js';
import { findAll, readTree } from './tree.js';
import { Uses } from './uses.js';

/** What the grammar cannot read is passed over: macros and new syntax must not cost the rest of the file. */
export function analyse(shape: Shape, path: string, text: string): Parsed {
  const [tree, lines] = [readTree(shape, text), new Lines(text)];
  if (tree.errorAt !== undefined && shape.isUnfinished?.(tree))
    return {
      status: 'broken',
      line: lines.at(tree.errorAt),
      message: 'Something at or after this line is not closed.',
    };
  const test = shape.isTest?.(path) ?? isTest(path);
  const { outline, bases } = new Outliner(shape, tree, lines, test);
  const written = findAll(tree.root, shape.importNodes).flatMap((node) => {
    const taken = shape.readImport(node);
    if (taken.length > 0) outline.importStatements.push(node);
    return taken.map((one) => importFrom(one, lines.at(node.start)));
  });
  const code = new Transcript<Syntax>(partsOf(outline));
  const uses = new Uses(shape, outline, lines, code);
  uses.transcribe(tree.root);
  for (const line of shape.codeInComments?.(tree) ?? []) code.token(line);
  const own = shape.packageOf(path, tree.root);
  const unasked = shape.unasked?.(own, uses.roots, tree.root) ?? [everything(own)];
  const passedOn = shape.passesOnImports
    ? written.flatMap(({ bindings }) => bindings.map(({ local }) => local))
    : [];
  const declared = [...outline.symbols, ...outline.definitions].flatMap(({ name }) => [
    name.split(/[.~]/)[0] ?? '',
    name,
  ]);
  const joined = (names: Iterable<string>) =>
    [...new Set(names)].filter((name) => /^\S+$/.test(name)).join(' ');
  const member = {
    family: shape.family ?? shape.id,
    package: own,
    declares: joined([...declared, ...passedOn, ...(shape.moreNames?.(path, tree.root) ?? [])]),
    extends: joined([...bases].map((base) => base.replace(/.*\./, ''))),
    mentions: joined(uses.mentions),
  };
  const imports = [...unasked.map((one) => importFrom(one, 1)), ...written];
  const inner = !test && shape.holdsTests?.(tree) && { holdsTests: true };
  const facts = { path, language: shape.id, test, imports, member, ...inner };
  return { status: 'parsed', model: assemble(facts, outline, code) };
}

function importFrom({ specifier, bindings, loads }: Taken, line: number): FileImport {
  return {
    specifier,
    bindings,
    reexport: false,
    line,
    ...(loads !== 'file' && { package: loads ?? 'by-name' }),
  };
}
