// The steps of a session: chosen from a seed, or read from text such as `slip:fee stash! pop`.
import { seededRandom } from '../../../../src/project/random.js';
import { type Action, actions, functionNames } from './actions.js';
import type { Model } from './model.js';

export interface Step {
  action: string;
  /** The function, for an action that takes one. */
  name: string;
  /** The next step follows without a wait for Ghost. Written as `!`. */
  isHurried: boolean;
}

/** Gives the next step, or nothing at the end. */
export type StepSource = (model: Model) => Step | undefined;

const hurriedShare = 0.15;

export function randomSteps(seed: number, count: number): StepSource {
  const random = seededRandom(seed);
  let left = count;
  return (model) => {
    if (left-- <= 0) return undefined;
    const possible = Object.entries(actions)
      .map(([key, action]) => ({ key, weight: action.weight, names: listPossibleNames(model, action) }))
      .filter(({ names }) => names.length > 0);
    let point = random() * possible.reduce((total, { weight }) => total + weight, 0);
    for (const { key, weight, names } of possible) {
      point -= weight;
      if (point >= 0) continue;
      const name = names[Math.floor(random() * names.length)] ?? '';
      return { action: key, name, isHurried: random() < hurriedShare };
    }
    return undefined;
  };
}

function listPossibleNames(model: Model, action: Action): string[] {
  const names = action.takesName ? functionNames(model) : [''];
  return names.filter((name) => action.isPossible(model, name));
}

/** Passes over a step that is not possible, so that any part of a session is a session too. */
export function givenSteps(steps: Step[]): StepSource {
  const left = [...steps];
  return (model) => {
    let step = left.shift();
    while (step && !actions[step.action]?.isPossible(model, step.name)) step = left.shift();
    return step;
  };
}

export function formatSteps(steps: Step[]): string {
  return steps
    .map(({ action, name, isHurried }) => `${action}${name && `:${name}`}${isHurried ? '!' : ''}`)
    .join(' ');
}

export function parseSteps(text: string): Step[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => {
      const [action = '', name = ''] = word.replace(/!$/, '').split(':');
      if (!Object.hasOwn(actions, action))
        throw new Error(`"${word}" is no step. The actions are ${Object.keys(actions).join(', ')}.`);
      return { action, name, isHurried: word.endsWith('!') };
    });
}
