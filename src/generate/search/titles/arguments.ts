// The part of a title that tells of the input: "for an empty list", "when rate is zero".
import { replySlot } from '../../../contracts/fakes.js';
import { splitWords } from '../../../graph/words.js';
import { isFake } from '../../../runners/worker/write-fakes.js';
import { type InputChange, listChanges } from '../../inputs/changes.js';
import { findFake } from '../../inputs/fakes/collaborators.js';
import { type Input, listValues } from '../../inputs/input.js';
import { isSame } from '../../inputs/shapes/merge.js';
import { type Constants, describeValue, withArticle } from './values.js';

/** Ways to say how an input differs from the ordinary one, the best first. */
export function describeChanges(input: Input, usual: Input, constants: Constants): string[] {
  const [first, second] = listChanges(input, usual).filter(({ slot }) => !slot?.unused);
  const history = describeReceiver(input) === describeReceiver(usual) ? undefined : describeReceiver(input);
  if (!first) return history === undefined ? [] : [history];
  const describe = (change: InputChange) => describeChange(change, input, constants);
  const { value, was } = first;
  const isOnlyArgument =
    first.whole && !second && value === input.call.row[0] && input.call.row.filter(Boolean).length === 1;
  const brief =
    isOnlyArgument && value
      ? `for ${describeValue(value, constants, was).phrase}`
      : `when ${describe(first)}`;
  const ways = [brief];
  if (second) ways.unshift(`when ${describe(first)} and ${describe(second)}`);
  if (history !== undefined) ways.unshift(`${brief} ${history}`);
  return ways;
}

/** What an input is, where there is no other to set it against. */
export function describeArguments(input: Input): string {
  const { slots, row } = input.call;
  const given = slots.filter(({ unused }, at) => row[at] && !unused);
  const [only] = given;
  // What it asks of its fakes tells the ordinary case from the others.
  if (slots.some(({ name }) => name === replySlot) || listValues(input).some(isFake)) return '';
  if (!only) return describeReceiver(input) || (slots.some(({ optional }) => optional) ? 'by default' : '');
  if (input.before.length > 1) return describeReceiver(input);
  if (given.length > 1) return 'for typical arguments';
  const noun = splitWords(only.name).join(' ');
  if (noun.length < 4 || /^[{[]|^(other|input)$/.test(only.name) || only.shape.kind === 'number')
    return 'for typical input';
  return /[^su]s$|text$|data$/.test(noun) ? `for typical ${noun}` : `for a typical ${noun}`;
}

/** How the receiver was built and prepared. */
function describeReceiver({ before: [construction, ...preparations] }: Input): string {
  if (!construction) return '';
  const { kind, ownName } = construction.symbol;
  if (preparations.length === 0) {
    const noun = `new ${splitWords(ownName).join(' ')}`;
    return kind === 'class' ? `on ${withArticle(noun)}` : `after ${ownName}`;
  }
  const names = preparations.map(({ symbol }) => symbol.ownName.replace('__setitem__', 'an assignment'));
  const distinct = [...new Set(names)];
  if (distinct.length > 2) return 'after several changes';
  if (distinct.length === 1 && names.length > 1) return `after ${names.length} calls of ${names[0]}`;
  return `after ${distinct.join(' and ')}`;
}

function describeChange(
  { name, value, was, whole, slot: around }: InputChange,
  { call }: Input,
  constants: Constants,
): string {
  const subject = /[{[]/.test(name) ? 'the argument' : name;
  if (!value) return `${subject} is left out`;
  if (around?.name === replySlot && name === 'status' && value.kind === 'number')
    return `the reply is a ${value.value}`;
  if (around && findFake(around)?.methods[name]) {
    const answer = value.kind === 'nothing' ? 'nothing' : describeValue(value, constants, was).phrase;
    return `${around.name}.${name} gives ${answer}`;
  }
  const mayTie = whole && (value.kind === 'number' || value.kind === 'string') && Boolean(value.value);
  const twin = mayTie && call.slots.find((slot, at) => slot.name !== name && isSame(call.row[at], value));
  return `${subject} ${twin ? `equals ${twin.name}` : describeValue(value, constants, was).predicate}`;
}
