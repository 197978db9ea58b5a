// The probes and mutants of a language with no compiler to satisfy. Any expression can pass through the runtime, so
// a mutant copies no code, and a worker sees the operands of each comparison.
import type { TextRange } from '../../../contracts/code-model.js';
import { boundaries, isNeutral } from './operators.js';
import { Prober, type Splicer, type Wrapper } from './prober.js';

/** How such a language spells what the probes need. */
export interface DynamicSpelling {
  /** An expression for the runtime. */
  runtime: string;
  words: Record<'true' | 'false' | 'nothing' | 'or' | 'emptyStatement', string>;
  /** What each operator is mutated to. */
  negations: Record<string, string>;
  arithmetic: Record<string, string>;
  /** Around the right side of `+=`, which becomes an argument. */
  assignedValue: Wrapper;
  isOn(mutant: number): string;
  /** A conditional expression up to its last operand: `condition ? value : `. */
  when(condition: string, value: string): string;
  /** The runtime's function that does what the operator does. */
  nameOperator(operator: string, inPlace?: boolean): string;
}

/** An operator in the code, within the whole expression. */
export interface OperatorUse {
  whole: TextRange;
  token: TextRange;
  /** `+` for `+=` too. */
  operator: string;
}

/** Probes one function of a symbol. */
export class DynamicProber extends Prober {
  /** The branch of the function's entry. */
  private entry = 0;

  constructor(
    splicer: Splicer,
    symbol: string,
    private readonly spelling: DynamicSpelling,
  ) {
    super(splicer, symbol);
  }

  /** Gives the expression that records a call. Like the next two, it is for the language to place. */
  probeEntry(isSymbolItself: boolean, head: TextRange): string {
    this.entry = this.addBranch(isSymbolItself ? 'entry' : 'block', head);
    return `${this.spelling.runtime}.called(${this.entry})`;
  }

  probeLoop(head: TextRange): string {
    return `${this.spelling.runtime}.loop(${this.addBranch('block', head)}, ${this.entry})`;
  }

  probeBlock(kind: 'hit' | 'caught', head: TextRange): string {
    return `${this.spelling.runtime}.${kind}(${this.addBranch('block', head)})`;
  }

  /** Records both ways, and holds the mutants that force a whole condition. None makes a loop endless. */
  probeCondition(condition: TextRange, role: 'if' | 'loop' | 'last-operand'): void {
    const { runtime, words } = this.spelling;
    const branch = this.addBothWays(condition);
    const forcedTrue = role === 'if' ? this.offerMutant(condition, words.true) : undefined;
    const forcedFalse = role === 'last-operand' ? undefined : this.offerMutant(condition, words.false);
    this.splicer.wrap(
      condition,
      `${runtime}.test(${branch}, (`,
      `), ${forcedTrue ?? -1}, ${forcedFalse ?? -1})`,
    );
  }

  dropResult(statement: TextRange, value: TextRange): void {
    const { runtime, words } = this.spelling;
    const id = this.offerMutant(statement, words.nothing, value);
    if (id !== undefined) this.splicer.wrap(value, `${runtime}.returned(${id}, (`, '))');
  }

  dropCall(call: TextRange): void {
    const { isOn, words } = this.spelling;
    const id = this.offerMutant(call, words.emptyStatement);
    if (id !== undefined) this.splicer.wrap(call, `${isOn(id)} ${words.or} `, '');
  }

  replaceValue(value: TextRange, other: string, whole: TextRange = value): void {
    const id = this.offerMutant(whole, other, value);
    if (id !== undefined) this.splicer.wrap(value, `(${this.spellMutant(id, other)}`, ')');
  }

  /** `apply` and `identity` name two functions of the runtime: the operator, and none. */
  dropUnary(whole: TextRange, token: TextRange, apply: string, identity: string): void {
    const id = this.offerMutant(whole, '', token);
    if (id === undefined) return;
    this.splicer.wrap(whole, `(${this.spellMutant(id, identity)}${apply})(`, ')');
    this.splicer.replace(token, ' ');
  }

  mutateComparison(use: OperatorUse, tieMatters: boolean): void {
    this.splicer.wrap(
      use.whole,
      `${this.spelling.runtime}.compare(${this.spellComparison(use, tieMatters)}, `,
      ')',
    );
    this.splicer.replace(use.token, ',');
  }

  /** Two arguments for the runtime: the comparison's id, and the operator that is in force. */
  spellComparison({ whole, token, operator }: OperatorUse, tieMatters: boolean): string {
    const { negations, nameOperator } = this.spelling;
    let mutants = '';
    for (const other of [tieMatters && boundaries[operator], negations[operator]]) {
      if (!other) continue;
      const id = this.offerMutant(whole, other, token);
      if (id !== undefined) mutants += this.spellMutant(id, nameOperator(other));
    }
    return `${this.addComparison(token)}, (${mutants}${nameOperator(operator)})`;
  }

  /** `target` is the code of the left side, if the operator assigns to it. */
  mutateArithmetic({ whole, token, operator }: OperatorUse, right: string, target?: string): void {
    const { arithmetic, assignedValue, nameOperator } = this.spelling;
    const other = arithmetic[operator];
    if (!other || isNeutral(operator, right)) return;
    const assigns = target !== undefined;
    const id = this.offerMutant(whole, assigns ? `${other}=` : other, token);
    if (id === undefined) return;
    const call = `(${this.spellMutant(id, nameOperator(other, assigns))}${nameOperator(operator, assigns)})(`;
    if (assigns) {
      const [before, after] = assignedValue;
      this.splicer.wrap(whole, '', `${after})`);
      this.splicer.replace(token, `= ${call}${target},${before}`);
    } else {
      this.splicer.wrap(whole, call, ')');
      this.splicer.replace(token, ',');
    }
  }

  /** Gives `value` while the mutant is on. What the code gives otherwise is to follow. */
  spellMutant(id: number, value: string): string {
    return this.spelling.when(this.spelling.isOn(id), value);
  }
}
