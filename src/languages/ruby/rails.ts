// Rails' routes.
import type { FoundRoute } from '../common/routes.js';

/** `get 'carts/:id', to: 'carts#show'` */
const verbRoute = /^(get|post|put|patch|delete) ['"]([^'"]*)['"](?:, to:| =>) ['"]([\w/]+)#(\w+)/;

const actions = [
  ['index', 'GET', ''],
  ['create', 'POST', ''],
  ['show', 'GET', '/:id'],
  ['update', 'PATCH', '/:id'],
  ['destroy', 'DELETE', '/:id'],
] as const;

/** Verbs with `to:`, and `resources`, at the top or in a `namespace`. What is in any other block is left out. */
export function railsRoutes(text: string): FoundRoute[] {
  const blocks: (string | undefined)[] = [];
  return text.split('\n').flatMap((row, at) => {
    const code = row.trim().slice(0, 500);
    const around = blocks.slice(1);
    if (/ do( \|.*\|)?$|^(if|unless) /.test(code)) blocks.push(/^namespace :(\w+)/.exec(code)?.[1]);
    else if (code === 'end') blocks.pop();
    if (around.includes(undefined)) return [];
    const route = (method: string, path: string, controller: string, action: string): FoundRoute => {
      const modules = [...around, controller]
        .join('/')
        .replace(/(?:^|_|(?<=\/))([a-z])/g, (_, first) => first.toUpperCase());
      return {
        method,
        path: [...around, path].join('/'),
        line: at + 1,
        handler: `${modules.replaceAll('/', '.')}Controller.${action}`,
      };
    };
    const [, method, path = '', controller = '', action = ''] = verbRoute.exec(code) ?? [];
    if (method) return [route(method, path, controller, action)];
    const [, name, limit, listed = ''] = /^resources :(\w+)(?:, (only|except):(.*))?/.exec(code) ?? [];
    const offered = actions.filter(([one]) => !limit || listed.includes(one) === (limit === 'only'));
    return name ? offered.map(([one, verb, rest]) => route(verb, name + rest, name, one)) : [];
  });
}
