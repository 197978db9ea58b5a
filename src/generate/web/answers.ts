import { isDeepStrictEqual } from 'node:util';
import type { Json, WebAnswer } from '../../contracts/web.js';
import type { Sight } from './observe.js';

const longestBody = 400;
const longestText = 80;
const longestMarkup = 600;
const mostFields = 4;

/** As much of an answer as was the same both times, and is short enough to review. */
export function steadyAnswer([first, second]: [Sight, Sight]): WebAnswer | undefined {
  const { status, text } = first;
  if (status !== second.status) return undefined;
  const [json, again] = [first, second].map(jsonIn);
  if (json === undefined) {
    const isPlain = text === second.text && text.length <= longestText && /^[^<\n]+$/.test(text);
    return isPlain ? { status, body: { text } } : { status };
  }
  // A validator's own list of faults changes with its version.
  const isFaultList = status >= 400 && /\[\{/.test(JSON.stringify(json));
  if (isDeepStrictEqual(json, again) && JSON.stringify(json).length <= longestBody && !isFaultList)
    return { status, body: { json } };
  if (!isObject(json) || !isObject(again)) return { status };
  const steady = Object.entries(json).filter(
    ([key, value]) => value === again[key] && JSON.stringify(value).length <= longestText,
  );
  return steady.length > 0
    ? { status, body: { fields: Object.fromEntries(steady.slice(0, mostFields)) } }
    : { status };
}

/** Nothing where the props were outside the component's domain. */
export function steadyMarkup([first, second]: [Sight, Sight]): string | undefined {
  const isSound =
    first.text === second.text &&
    first.text.length <= longestMarkup &&
    !/NaN|undefined|\[object /.test(first.text);
  const markup = isSound ? parsed(first.text) : undefined;
  return typeof markup === 'string' ? markup : undefined;
}

const jsonIn = ({ text }: Sight): Json | undefined => (/^[[{]/.test(text) ? parsed(text) : undefined);

function parsed(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isObject(json: Json | undefined): json is Record<string, Json> {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}
