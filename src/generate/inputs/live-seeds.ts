// Writes the calls that the person's tests made as seeds, where every value in them can be written.
import type { SourceContext } from '../../analyse/source-context.js';
import type { Call, Import } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { needed } from '../../contracts/language.js';
import { type Fields, noise, type Snapshot } from '../../contracts/live.js';
import type { Argument, Value, Values } from '../../contracts/values.js';
import { isMasked } from '../../project/secrets.js';

const maxSeeds = 12;
const maxLength = 600;

/** `inputs` are those of `WatchedCall.before`. The shortest come first. */
export async function writeLiveSeeds(
  context: SourceContext,
  symbol: CodeSymbol,
  inputs: Fields[],
): Promise<Call[]> {
  const values = await needed(context.language.values?.());
  const seeds = new Map<string, Call>();
  for (const input of inputs) {
    const writer = new SeedWriter(context, values);
    const expression = writer.writeCall(symbol, new Map(input));
    if (expression && expression.length <= maxLength)
      seeds.set(expression, { imports: [...writer.imports.values()], setup: [], expression });
  }
  return [...seeds.values()].sort((a, b) => a.expression.length - b.expression.length).slice(0, maxSeeds);
}

/** Each method gives nothing for what cannot be written. */
class SeedWriter {
  readonly imports = new Map<string, Import>();

  constructor(
    private readonly context: SourceContext,
    private readonly values: Values,
  ) {}

  writeCall(symbol: CodeSymbol, input: Map<string, Snapshot>): string | undefined {
    const given = this.toArguments(symbol, (_name, at) => input.get(`${at}`));
    if (!given || symbol.role === 'constructor') return undefined;
    const hasReceiver = symbol.kind === 'method' && symbol.role !== 'static';
    const receiver = hasReceiver ? this.toValue(input.get('this')) : undefined;
    if (hasReceiver && !receiver) return undefined;
    const call = this.values.writeCall(
      symbol,
      receiver ? this.values.write(receiver) : this.reach(symbol),
      given,
    );
    return symbol.async && !symbol.generator && !call.startsWith('await ') ? `await ${call}` : call;
  }

  private toArguments(
    { parameters }: CodeSymbol,
    find: (name: string, at: number) => Snapshot | undefined,
  ): Argument[] | undefined {
    const given = parameters.map(({ name, kind }, at) => ({
      name,
      kind,
      value: this.toValue(find(name, at)),
    }));
    return given.every(({ value }, at) => value || parameters[at]?.optional) ? given : undefined;
  }

  private toValue(snapshot: Snapshot | undefined): Value | undefined {
    if (snapshot?.isRetyped) return undefined;
    switch (snapshot?.kind) {
      case 'atom':
        return this.values.readValue(snapshot.text);
      case 'text':
        return snapshot.text.includes(noise) || isMasked(snapshot.text)
          ? undefined
          : { kind: 'string', value: snapshot.text };
      case 'list': {
        const items = snapshot.items.flatMap((item) => this.toValue(item) ?? []);
        return items.length === snapshot.length
          ? { kind: 'list', form: snapshot.form ?? 'list', items }
          : undefined;
      }
      case 'map': {
        const entries = snapshot.fields.flatMap(([name, field]): [Value, Value][] => {
          const value = this.toValue(field);
          return value ? [[{ kind: 'string', value: name }, value]] : [];
        });
        return entries.length === snapshot.fields.length
          ? { kind: 'map', form: 'plain', entries }
          : undefined;
      }
      case 'object':
        return this.toInstance(snapshot.type, new Map(snapshot.fields));
      default:
        return undefined;
    }
  }

  /** Of a class of this file, whose constructor's parameters are named as its fields are. */
  private toInstance(type: string, fields: Map<string, Snapshot>): Value | undefined {
    const made = this.context.source.symbols.find(
      ({ kind, name, access }) => kind === 'class' && name === type && access,
    );
    const given = made && this.toArguments(made, (name) => fields.get(name) ?? fields.get(`_${name}`));
    return (
      made &&
      given && { kind: 'instance', maker: { imports: [], reference: this.reach(made) }, arguments: given }
    );
  }

  private reach(symbol: CodeSymbol): string {
    const { imports, reference } = this.context.syntax.reach({ symbol, placement: this.context.placement });
    for (const one of imports) this.imports.set(one.local, one);
    return reference;
  }
}
