// Makes a new call of a seed by changing a few of its literals. Each keeps its type, so that a caller could pass it.
import type { TextRange } from '../../contracts/code-model.js';
import type { Literal, ScriptSyntax } from '../../contracts/test-scripts.js';
import type { Values } from '../../contracts/values.js';
import { applySplices, type Splice } from '../../languages/common/tests/splice.js';
import { groupBy } from '../../project/collections.js';
import type { Random } from '../inputs/random.js';
import { type LiteralReader, listPieces, type PlacedLiteral, type Seed, withPieces } from './seed.js';
import { varyText } from './vary-text.js';
import { canDrop, type Vocabulary } from './vocabulary.js';

/** What varying and shrinking a seed both work with. */
export interface VariationTools {
  syntax: ScriptSyntax;
  values: Values;
  literals: LiteralReader;
  vocabulary: Vocabulary;
}

type Options = Literal & { kind: 'options' };

const longestText = 1500;
/** How much likelier a literal is varied if it has to do with the edit. */
const nearEdit = 4;

export class SeedVarier {
  private readonly weights = new WeakMap<Seed, { placed: PlacedLiteral; weight: number }[]>();

  constructor(
    private readonly tools: VariationTools,
    private readonly random: Random,
  ) {}

  vary(seed: Seed): Seed {
    const { random } = this;
    const pieces = listPieces(seed);
    const changes = seed.origin.kind === 'search' && random.chance(4) ? this.copyRow(seed) : [];
    while (changes.length === 0 || (changes.length < 3 && random.chance(3))) {
      const placed = pickWeighted(this.weigh(seed), random)?.placed;
      if (!placed) break;
      changes.push({ ...placed, text: this.change(placed.literal, pieces[placed.piece] ?? '') });
    }
    const byPiece = groupBy(changes, ({ piece }) => piece);
    const toSplice = ({ literal: { start, end }, text }: (typeof changes)[number]): Splice => ({
      start,
      end,
      text,
    });
    return withPieces(
      seed,
      pieces.map((code, at) => applySplices(code, (byPiece.get(at) ?? []).map(toSplice))),
    );
  }

  /** Gives all its texts those that stand side by side in a test, as in a table that a helper of the test goes through. */
  private copyRow(seed: Seed): (PlacedLiteral & { text: string })[] {
    const { literals, vocabulary, values } = this.tools;
    const row = vocabulary.written.slice(this.random.below(vocabulary.written.length));
    return literals.list(seed).flatMap((placed) => {
      const { literal } = placed;
      if (literal.kind !== 'text' || this.findChoices(literal.value)) return [];
      const value = row.shift();
      return value === undefined
        ? []
        : { ...placed, text: values.write({ kind: 'string', value, bytes: literal.bytes }) };
    });
  }

  private weigh(seed: Seed): { placed: PlacedLiteral; weight: number }[] {
    const known = this.weights.get(seed);
    if (known) return known;
    const byPiece = groupBy(this.tools.literals.list(seed), ({ piece }) => piece);
    // A long table in the set-up must not crowd out the arguments.
    const weighted = [...byPiece.values()].flatMap((all) =>
      all.map((placed) => ({ placed, weight: this.rate(placed.literal) / Math.sqrt(all.length) })),
    );
    this.weights.set(seed, weighted);
    return weighted;
  }

  private rate(literal: Literal): number {
    const { words, nearby, options, numbers } = this.tools.vocabulary;
    switch (literal.kind) {
      case 'text': {
        const lower = literal.value.toLowerCase();
        return [...words, ...nearby].some((word) => lower.includes(word.toLowerCase())) ? 2 * nearEdit : 2;
      }
      case 'options': {
        const known = [...(options.get(literal.owner)?.values() ?? [])];
        if (!known.some(({ values, isOptional }) => values.length > 1 || isOptional)) return 0;
        return known.some(({ isEdited }) => isEdited) ? 2 * nearEdit : 1;
      }
      case 'number':
        return numbers.length > 0 ? nearEdit : 2;
      case 'list':
        return literal.items.length > 0 ? 1 : 0;
      default:
        return 1;
    }
  }

  private change(literal: Literal, code: string): string {
    const { values } = this.tools;
    const read = ({ start, end }: TextRange) => code.slice(start, end);
    switch (literal.kind) {
      case 'text':
        return values.write({ kind: 'string', value: this.changeText(literal), bytes: literal.bytes });
      case 'boolean':
        return values.write({ kind: 'boolean', value: !literal.value });
      case 'number':
        return this.changeNumber(read(literal));
      case 'list':
        return this.changeList(literal.items.map(read)).join(', ');
      default:
        return this.changeOptions(literal, literal.items.map(read)).join(', ');
    }
  }

  private findChoices(text: string): string[] | undefined {
    return this.tools.vocabulary.choices.find((texts) => texts.includes(text));
  }

  private changeText({ value, bytes }: Literal & { kind: 'text' }): string {
    const choices = this.findChoices(value);
    if (choices) return this.random.pick(choices) ?? value;
    if (/^-?\d+(\.\d+)?$/.test(value) && !this.random.chance(3)) return this.changeNumber(value);
    const text = varyText(value, this.tools.vocabulary, this.random);
    const fits = text.length <= longestText && (!bytes || /^[\0-\xff]*$/.test(text));
    return fits ? text : value;
  }

  /** As text, since Python's whole numbers have no limit. It gets little longer than the tests' own numbers. */
  private changeNumber(written: string): string {
    const { random } = this;
    const { numbers, digits, hasNegatives } = this.tools.vocabulary;
    const plain = written.replaceAll('_', '');
    const value = Number(plain);
    const isWhole = /^-?\d+$/.test(plain);
    const constant = random.pick(numbers) ?? 2;
    const zeros = '0'.repeat(random.below(Math.max(digits, 1) + 3));
    if (random.chance(3)) return `${random.pick(['1', '1', '999']) ?? ''}${zeros}${isWhole ? '' : '.0'}`;
    const near = [0, 1, 2, value + 1, value - 1, value * 10, -value, constant, constant - 1, constant + 1];
    if (!isWhole) near.push(value / 10, value / 1000, value + 0.5, 0.5);
    const fits = (one: number) =>
      (one >= 0 || value < 0 || hasNegatives) && (isWhole ? Number.isSafeInteger(one) : Number.isFinite(one));
    const chosen = Number((random.pick(near.filter(fits)) ?? 0).toPrecision(15));
    return isWhole || !/^-?\d+$/.test(String(chosen)) ? String(chosen) : `${chosen}.0`;
  }

  private changeList(items: string[]): string[] {
    const { random } = this;
    const at = random.below(items.length);
    const others = [[], items.toSpliced(at, 1), [...items, items[at] ?? ''], items.toReversed()];
    return random.pick(others) ?? items;
  }

  /** Adds, drops or sets one option, as some other call of the same thing has it. */
  private changeOptions({ owner, items }: Options, written: string[]): string[] {
    const { random } = this;
    const { syntax, vocabulary } = this.tools;
    const known = vocabulary.options.get(owner);
    const positions = items.filter(({ key }) => typeof key === 'number').length;
    const open = [...(known ?? [])].filter(([key]) => typeof key === 'string' || key <= positions);
    const edited = open.filter(([, { isEdited }]) => isEdited);
    const [key, option] = random.pick(edited.length > 0 && !random.chance(3) ? edited : open) ?? [];
    if (key === undefined || !option) return written;
    const at = items.findIndex((item) => item.key === key);
    const value = random.pick(option.values);
    if (canDrop(items, at, known) && (!value || random.chance(4))) return written.toSpliced(at, 1);
    if (!value) return written;
    if (typeof key === 'number') return written.toSpliced(key, Number(at >= 0), value);
    return written.toSpliced(at < 0 ? written.length : at, 1, syntax.writeOption(key, value));
  }
}

export function pickWeighted<T extends { weight: number }>(items: T[], random: Random): T | undefined {
  const steps = 1 << 20;
  let left = (items.reduce((sum, { weight }) => sum + weight, 0) * random.below(steps)) / steps;
  return items.find(({ weight }) => {
    left -= weight;
    return left < 0;
  });
}
