import type { Values } from '../../../contracts/values.js';
import { temporaryFolder } from '../temporary-folder.js';
import { operand } from '../tests/write-code.js';
import { write } from './write.js';

/** The code around a call: what prepares its files and callbacks, and what looks at its result. */
export const scaffolds: Pick<Values, 'writeFile' | 'writeRecorder' | 'writeOutlines' | 'writeTypeTest'> = {
  writeFile({ name, content, folder, asPath }, variable) {
    const { imports, create } = temporaryFolder;
    const quoted = (value: string) => write({ kind: 'string', value });
    const inner = folder ? `(${variable} / "notes.txt")` : variable;
    const encoding = /[^\0-~]/.test(content ?? '') ? ', encoding="utf-8"' : '';
    const filling =
      content === undefined
        ? []
        : [...(folder ? [`${variable}.mkdir()`] : []), `${inner}.write_text(${quoted(content)}${encoding})`];
    const reading = folder
      ? `sorted(entry.name for entry in ${variable}.iterdir())`
      : `${variable}.read_text(encoding="utf-8")`;
    return {
      imports,
      setup: [create, `${variable} = ${temporaryFolder.name} / ${quoted(name)}`, ...filling],
      reference: asPath ? variable : `str(${variable})`,
      view: { imports, reference: reading },
    };
  },
  writeRecorder: ({ parameters }, variable) => ({
    imports: [],
    setup: [`${variable} = []`],
    reference: parameters.length === 1 ? `${variable}.append` : `lambda *args: ${variable}.append(args)`,
  }),
  writeOutlines(expression, type, unordered) {
    const length = `len(${expression})`;
    const head = (size: number) => `${operand(expression, true)}[:${size}]`;
    if (type === 'str' || type === 'bytes') return unordered ? [length] : [head(60), length];
    if (type === 'list' || type === 'tuple') return [unordered ? `sorted(${expression})` : head(3), length];
    return /dict$|^(set|frozenset|deque|Counter)$/i.test(type) ? [`sorted(${expression})`, length] : [];
  },
  writeTypeTest: (expression, type) =>
    type === 'None' ? `(${operand(expression)} is None)` : `(type(${expression}) is ${type})`,
};
