import type { ts } from 'ts-morph';
import type { Analysis, Parsed, Skimmed } from '../../../contracts/analysis.js';
import type { FileModel } from '../../../contracts/code-model.js';
import { assemble } from '../../../graph/assemble.js';
import { Lines } from '../../../graph/lines.js';
import { partsOf } from '../../../graph/outline.js';
import { Transcript } from '../../../graph/transcript.js';
import { isComponent, isTest, mayBeTest } from '../../../project/file-kinds.js';
import { unlessTooDeep } from '../../too-deep.js';
import { parseSource } from '../syntax.js';
import { parseComponent } from './component.js';
import { grantAccess } from './declarations/access.js';
import { readTopLevel } from './declarations/top-level.js';
import { firstError } from './errors.js';
import { moduleSystemOf } from './imports.js';
import { skim } from './skim.js';
import { transcribe } from './transcribe.js';

/** vitest takes a source file with this text for one of tests too. */
const inSourceMark = 'import.meta.vitest';

export const analysis: Analysis = {
  parse: unlessTooDeep(parse),
  skim: unlessTooDeep<Skimmed>((path, text) => {
    // Only its uses tell whether such a file is a test.
    if (mayBeTest(path) || isComponent(path) || text.includes(inSourceMark)) return parse(path, text);
    return skim(path, text);
  }),
};

function parse(path: string, text: string): Parsed {
  if (isComponent(path)) return parseComponent(path, text);
  const source = parseSource(path, text);
  const lines = new Lines(text);
  const error = firstError(source);
  if (error) return { status: 'broken', line: lines.at(error.at), message: error.message };
  const found = readTopLevel(source, lines, 'all');
  grantAccess(found, [...found.symbols, ...found.definitions]);
  const code = new Transcript<ts.Node>(partsOf(found));
  const imports = transcribe(source, found, code);
  const modules = moduleSystemOf(source, found.exports.length + imports.length > 0);
  const facts = { path, language: 'javascript', test: isTest(path), imports, exports: found.exports };
  const model = assemble({ ...facts, ...(modules && { modules }) }, found, code);
  model.test ||= mayBeTest(path) && declaresTests(model);
  if (!model.test && text.includes(inSourceMark)) model.holdsTests = true;
  return { status: 'parsed', model };
}

function declaresTests({ uses, imports }: FileModel): boolean {
  return (
    imports.some(({ specifier }) => /^(node:test|bun:test|vitest|@jest\/globals)$/.test(specifier)) ||
    uses.some(({ path: [owner, name] }) => owner === 'Deno' && name === 'test') ||
    uses.some(({ path: [name = ''], call }) => call && /^(test|it|describe|suite|assert)$/.test(name))
  );
}
