// Keeps the chosen symbol and the page's address in step.

import { entryFragment } from '../atlas.js';
import type { AtlasItem } from './items.js';

export interface ChosenItem {
  chosen: AtlasItem;
  choose(item: AtlasItem): void;
}

/** The chosen symbol is kept in the address, so that Back retraces a walk and a link can name one. */
export function followChoice(items: AtlasItem[], show: (choice: ChosenItem) => void): void {
  const weight = ({ coverage }: AtlasItem) => coverage?.risk ?? -1;
  const first = items.reduce((best, item) => (best && weight(best) >= weight(item) ? best : item), items[0]);
  if (!first) return;
  const at = (hash: string) => {
    const asked = new URLSearchParams(hash.slice(1));
    return items.find(({ path, name }) => path === asked.get('file') && name === asked.get('symbol'));
  };
  const choose = (chosen: AtlasItem) => {
    show({ chosen, choose });
    location.hash = entryFragment(chosen.path, chosen.name);
  };
  const goToGraph = () => {
    document.getElementById('graph')?.scrollIntoView();
    document.querySelector<HTMLElement>('.centre .node')?.focus({ preventScroll: true });
  };

  addEventListener('hashchange', () => {
    const chosen = location.hash ? at(location.hash) : first;
    if (chosen) show({ chosen, choose });
  });
  for (const link of document.querySelectorAll<HTMLAnchorElement>('.finding a')) {
    link.addEventListener('click', (event) => {
      event.preventDefault();
      choose(at(link.hash) ?? first);
      goToGraph();
    });
  }
  const linked = at(location.hash);
  show({ chosen: linked ?? first, choose });
  if (linked) goToGraph();
}
