import type { Values } from '../../../contracts/values.js';
import { temporaryFolder } from '../temporary-folder.js';
import { operand } from '../tests/write-code.js';
import { write } from './write.js';

/** The code around a call: what prepares its files and callbacks, and what looks at its result. */
export const scaffolds: Pick<
  Values,
  'writeFile' | 'writeRecorder' | 'settling' | 'writeOutlines' | 'writeTypeTest'
> = {
  writeFile({ name, content, folder }, variable) {
    const { imports, create } = temporaryFolder;
    const quoted = (value: string) => write({ kind: 'string', value });
    const inner = folder ? `path.join(${variable}, 'notes.txt')` : variable;
    const filling =
      content === undefined
        ? []
        : [
            ...(folder ? [`fs.mkdirSync(${variable});`] : []),
            `fs.writeFileSync(${inner}, ${quoted(content)});`,
          ];
    const reading = folder ? `fs.readdirSync(${variable}).sort()` : `fs.readFileSync(${variable}, 'utf8')`;
    return {
      imports,
      setup: [create, `const ${variable} = path.join(folder, ${quoted(name)});`, ...filling],
      reference: variable,
      view: { imports, reference: reading },
    };
  },
  writeRecorder({ parameters, async }, variable, { dialect }) {
    const [only, ...more] = parameters;
    const kept = !only ? 'args' : more.length > 0 ? `[${parameters.join(', ')}]` : only;
    const callback = `${async ? 'async ' : ''}(${parameters.join(', ') || '...args'}) => ${async ? 'void ' : ''}${variable}.push(${kept})`;
    const type = /tsx?$/.test(dialect.extension) ? ': unknown[]' : '';
    return {
      imports: [],
      setup: [`const ${variable}${type} = [];`],
      reference: callback,
    };
  },
  settling: {
    callback: '(...args) => resolve(args)',
    wait: (call) => `await new Promise((resolve) => ${call})`,
  },
  writeOutlines(expression, type, unordered) {
    const value = operand(expression);
    if (type === 'string') return [...(unordered ? [] : [`${value}.slice(0, 60)`]), `${value}.length`];
    if (type === 'array' || type.endsWith('Array'))
      return [unordered ? `[...${value}].sort()` : `${value}.slice(0, 3)`, `${value}.length`];
    if (type === 'Map' || type === 'Set') return [`${value}.size`];
    return type === 'object' ? [`Object.keys(${expression})`] : [];
  },
  writeTypeTest(expression, type) {
    if (type === 'array') return `Array.isArray(${expression})`;
    if (type === 'null' || type === 'undefined') return `${operand(expression)} === ${type}`;
    return `typeof ${operand(expression)} === '${type}'`;
  },
};
