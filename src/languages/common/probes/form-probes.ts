import type { Probes } from '../../../contracts/probes.js';
import { Lines } from '../../../graph/lines.js';
import { hashOf } from '../../../project/hash.js';
import type { Syntax } from '../../syntax.js';
import { type Marker, walkBranches } from '../branches.js';
import { bodyOf } from '../outline.js';
import { readTree } from '../tree.js';
import type { ProbeForm, Spelling } from './form.js';
import { type Mutation, mutationsOf, negationOf } from './mutations.js';
import { instrumentWith, type Splicer } from './splicer.js';

export function probesFrom(form: ProbeForm): Probes {
  return {
    enter: form.enter,
    instrument(path, text, symbols, coverage, spared = []) {
      const [{ root }, lines, left] = [readTree(form.shape, text), new Lines(text), new Set(spared)];
      const spelling = form.spelling(hashOf(path).slice(0, 8));
      const isSpared = ({ start, end }: Syntax) => {
        for (let line = lines.at(start); line <= lines.at(end); line++) if (left.has(line)) return true;
        return false;
      };
      const walk = (splicer: Splicer) => {
        walkBranches(form.shape, root, symbols, splicer, new Prober(form, spelling, splicer, isSpared));
        spelling.install(splicer, root);
      };
      return instrumentWith(text, walk, coverage);
    },
  };
}

class Prober implements Marker {
  constructor(
    private readonly form: ProbeForm,
    private readonly spelling: Spelling,
    private readonly splicer: Splicer,
    private readonly isSpared: (node: Syntax) => boolean,
  ) {}

  leavesAlone(node: Syntax): boolean {
    return this.form.leavesAlone?.(node) ?? false;
  }

  entry(node: Syntax, id: number): void {
    this.block(node, id);
  }

  block(node: Syntax, id: number): void {
    const statement = this.spelling.hit(id);
    if (this.form.putFirst?.(this.splicer, node, statement)) return;
    const colon = /case|default/.test(node.type) ? node.children.find(({ type }) => type === ':') : undefined;
    const body = colon ? undefined : bodyOf(node);
    if (colon) this.splicer.insert(colon.end, ` ${statement}`);
    else if (body) putInBraces(this.splicer, body, statement);
  }

  choice(node: Syntax, written: Syntax, id: number, symbol: string): void {
    const { form, spelling, splicer } = this;
    const condition = (written.type === 'parenthesized_expression' && written.named[0]) || written;
    if (form.wrapsConditions || !node.type.startsWith('if_')) {
      const wrapper = this.isSpared(condition) ? undefined : spelling.either?.(id);
      if (wrapper) splicer.wrap(condition, ...wrapper);
    } else {
      const [taken, other] = form.armsOf?.(node) ?? [node.get('consequence'), node.get('alternative')];
      if (other) putInBraces(splicer, other, spelling.hit(id + 1));
      else splicer.wrap(node, '', ` else { ${spelling.hit(id + 1)} }`);
      if (taken) putInBraces(splicer, taken, spelling.hit(id));
      if (taken && !other) form.afterElseAdded?.(splicer, taken);
    }
    this.mutate(condition, symbol, negationOf(condition));
  }

  code(node: Syntax, symbol: string): void {
    this.mutate(node, symbol, mutationsOf(node));
  }

  private mutate(node: Syntax, symbol: string, mutations: Mutation[]): void {
    if (mutations.length === 0 || this.isSpared(node) || this.form.spares?.(node)) return;
    for (const { changed, replacement, mutated, gives } of mutations) {
      if (!this.spelling.choose(-1, mutated, gives, node)) continue;
      const id = this.splicer.mutant(symbol, node, replacement, changed);
      const wrapper = id === undefined ? undefined : this.spelling.choose(id, mutated, gives, node);
      if (wrapper) this.splicer.wrap(node, ...wrapper);
    }
  }
}

/** A lone statement or expression gets braces of its own. */
export function putInBraces(splicer: Splicer, body: Syntax, statement: string): void {
  const [first] = body.children;
  if (first?.type === '{') splicer.insert(first.end, ` ${statement}`);
  else splicer.wrap(body, `{ ${statement} `, ' }');
}
