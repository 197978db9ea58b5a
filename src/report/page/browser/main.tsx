// The entry of the page's script, which draws the map, the list and the graph.

import { render } from 'preact';
import type { Atlas } from '../atlas.js';
import { followChoice } from './choice.js';
import { CoverageView } from './coverage-view.js';
import { GraphView } from './graph-view.js';
import { buildItems } from './items.js';
import { buildTree } from './tree.js';

const atlas: Atlas = JSON.parse(document.getElementById('atlas')?.textContent ?? '');
const items = buildItems(atlas);
const root = buildTree(atlas.name, items);
const [coverageView, graphView] = ['coverage-view', 'graph-view'].map((id) => document.getElementById(id));

coverageView?.replaceChildren();
graphView?.replaceChildren();
document.documentElement.classList.add('has-script');
addCopyButtons();
followChoice(items, (choice) => {
  if (coverageView) render(<CoverageView root={root} unit={atlas.unit} {...choice} />, coverageView);
  if (graphView) render(<GraphView {...choice} />, graphView);
});

/** Where a page may not use the clipboard, the button still selects the command. */
function addCopyButtons(): void {
  for (const command of document.querySelectorAll('.command')) {
    const button = document.createElement('button');
    const offer = () => button.replaceChildren('Copy');
    const select = () => {
      getSelection()?.selectAllChildren(command);
      return 'Selected';
    };
    const copy = async () => {
      await navigator.clipboard.writeText(command.textContent ?? '');
      return 'Copied';
    };
    offer();
    button.className = 'plain';
    button.ariaLive = 'polite';
    button.addEventListener('click', async () => button.replaceChildren(await copy().catch(select)));
    button.addEventListener('blur', offer);
    command.after(button);
  }
}
