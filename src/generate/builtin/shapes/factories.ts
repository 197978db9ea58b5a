import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Context } from '../context.js';
import { effectOf } from '../effects.js';

/** The functions and static methods beside a class that give its instances: surely, or because they at least make one. */
export function factoriesOf(context: Context, owner: CodeSymbol, how: 'sure' | 'likely'): CodeSymbol[] {
  const { index } = context.target;
  const text = index.text(owner.file) ?? '';
  const isFactory = ({ returns, role, parent, body }: CodeSymbol) => {
    const names = [
      owner.ownName,
      ...(role === 'static' && parent === owner.name ? ['Self', 'this', 'cls'] : []),
    ];
    if (returns) return names.includes(returns.replace(/^Promise<|["'>]/g, '').replace(/[<[].*/, ''));
    const code = text.slice(body.start, body.end);
    const made = code.matchAll(/(return )?(?:new )?(?<![\w$.])([\w$]{1,80})\(/g);
    return [...made].some(
      ([, returned, name = '']) => names.includes(name) && (returned || how === 'likely'),
    );
  };
  return (index.graph.file(owner.file)?.symbols ?? [])
    .filter(({ access, stub, kind, role }) => access && !stub && (kind === 'function' || role === 'static'))
    .filter((one) => isFactory(one) && !effectOf(context, one))
    .sort((one, other) => one.body.end - one.body.start - (other.body.end - other.body.start));
}
