import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Values, WrittenCall } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { sourceOf } from '../../suite/suite.js';
import { prompt } from './examples/prompts.js';
import { readmeBlocks } from './examples/readme.js';

const mostFiles = 12;
const callsByFile = new WeakMap<FileModel, WrittenCall[]>();

/**
 * The calls with plain values in the README and in the files that use the symbol. Ghost's own tests are left
 * out, so that what it wrote before has no say in what it writes now.
 */
export function borrowedCalls(target: InstrumentedSource, values: Values, symbol: CodeSymbol): WrittenCall[] {
  const { index } = target;
  const names = [symbol.ownName, ...(symbol.parent ? [symbol.parent] : [])];
  const files: FileModel[] = [];
  for (const path of [symbol.file, ...index.graph.dependents(symbol.file)]) {
    const model = index.graph.file(path);
    const mentions = names.some((name) => index.bytes(path)?.includes(name));
    const isOpen = model?.test || !index.scope.private(path);
    if (model && mentions && isOpen && !sourceOf(index, path) && files.push(model) === mostFiles) break;
  }
  const inReadme = names
    .flatMap((name) => readmeBlocks(target, name))
    .flatMap(({ lines }) => {
      const typed = lines.filter((line) => prompt.test(line)).map((line) => line.replace(prompt, ''));
      return values.readCalls((typed.length > 0 ? typed : lines).join('\n'));
    });
  const inFiles = files.flatMap((model) => {
    const calls = callsByFile.get(model) ?? values.readCalls(index.text(model.path) ?? '').filter(hasValue);
    callsByFile.set(model, calls);
    return calls;
  });
  // A call does not say which of two things of one name it means.
  const hasNamesake = files.some(({ symbols }) =>
    symbols.some((one) => one !== symbol && one.access && one.ownName === symbol.ownName),
  );
  return [...inReadme.filter(hasValue), ...inFiles].filter(
    ({ name }) => !hasNamesake || name !== symbol.ownName,
  );
}

const hasValue = (call: WrittenCall): boolean => call.arguments.some(({ value }) => value);
