import type { Call, Import } from '../../../languages/contract/cases.js';
import type { Values } from '../../../languages/contract/values.js';
import { wordsOf } from '../words.js';
import { type Input, type Plan, type Step, valuesOf } from './input.js';

export interface WrittenInput extends Call {
  /** The variable that holds the receiver, or the argument that was asked for. */
  variable?: string;
}

/** `named` is the position of an argument to keep in a variable, so that a test can look at it afterwards. */
export function writeInput(values: Values, plan: Plan, input: Input, named?: number): WrittenInput {
  const imports = importsOf(plan, input);
  const setup: string[] = [];
  const bind = (name: string, expression: string) => {
    const words = wordsOf(name);
    const taken = imports.some(({ local }) => local === values.writeBinding(words, expression).name);
    const binding = values.writeBinding(taken ? ['my', ...words] : words, expression);
    setup.push(binding.statement);
    return binding.name;
  };
  const write = ({ symbol, slots, row }: Step, subject: string) =>
    values.writeCall(
      symbol,
      subject,
      slots.map(({ name, kind }, at) => ({ name, kind, value: row[at] })),
    );

  const [construction, ...preparations] = input.before;
  const receiver =
    construction && bind(construction.symbol.ownName, write(construction, plan.reach.reference));
  const subject = receiver ?? plan.reach.reference;
  for (const step of preparations) setup.push(values.writeStatement(write(step, subject), step.symbol));
  const argument = named === undefined ? undefined : input.call.row[named];
  if (named === undefined || !argument)
    return { imports, setup, expression: write(input.call, subject), variable: receiver };
  const variable = bind(input.call.slots[named]?.name ?? '', values.write(argument));
  const row = input.call.row.with(named, { kind: 'source', text: variable, imports: [], label: variable });
  return { imports, setup, expression: write({ ...input.call, row }, subject), variable };
}

function importsOf(plan: Plan, input: Input): Import[] {
  const needed = valuesOf(input).flatMap((value) => {
    if (value.kind === 'instance') return value.maker.imports;
    return value.kind === 'source' ? value.imports : [];
  });
  return distinctImports([...plan.reach.imports, ...needed]);
}

export function distinctImports(imports: Import[]): Import[] {
  return [...new Map(imports.map((one) => [`${one.module} ${one.name} ${one.local}`, one])).values()];
}
