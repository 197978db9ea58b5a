// Makes texts that match a regular expression.
import { type AST, RegExpParser } from '@eslint-community/regexpp';
import type { Random } from './random.js';

const parser = new RegExpParser();
const longestSample = 80;
const mostWays = 6;
const drawsPerPattern = 16;
/** `\p{L}` or `\u{1f600}` */
const needsUnicode = /\\[pP]\{|\\u\{/;
/** In the order in which they read well. */
const alphabet = [
  ...'abcxyz1234567890ABCXYZdefghijklmnopqrstuvwDEFGHIJKLMNOPQRSTUVW-_. ,:;/@+=#!?*&%$|~^<>()[]{}\'"`\\\t\n\réÉ',
];

/** A few readable texts that match a regular expression: the shortest, then fuller ones through each alternative. */
export function sampleRegExp(source: string): string[] {
  const pattern = parse(source);
  if (!pattern) return [];
  const ways = Array.from({ length: mostWays }, (_, way) => new Sampler(way, true).write(pattern));
  const samples = [new Sampler(0, false).write(pattern), ...ways, new Sampler(1, false).write(pattern)];
  return [...new Set(samples)].filter((sample) => sample.length > 0 && sample.length <= longestSample);
}

/**
 * Many texts for each of a few patterns, with the choices made by chance. Where two patterns are an old and a new form,
 * some of these match only one of them.
 */
export function drawFromRegExps(sources: string[], random: Random): string[] {
  const samples = [...new Set(sources)].slice(0, mostWays).flatMap((source) => {
    const pattern = parse(source);
    if (!pattern) return [];
    const drawn = Array.from({ length: drawsPerPattern }, () => new Sampler(0, true, random).write(pattern));
    return [...sampleRegExp(source), ...drawn];
  });
  return [...new Set(samples)].filter((sample) => sample.length > 0 && sample.length <= longestSample);
}

function parse(source: string): AST.Pattern | undefined {
  try {
    return parser.parsePattern(source, 0, source.length, { unicode: needsUnicode.test(source) });
  } catch {
    return undefined;
  }
}

/** The pattern is never run, since it may take long. What it looks ahead for is put in front, and the rest ignored. */
class Sampler {
  private readonly groups = new Map<AST.Node, string>();
  private written = 0;
  private steps = 0;

  constructor(
    /** Which alternative it takes, wherever there is a choice. */
    private readonly way: number,
    /** Whether it writes what is optional. */
    private readonly full: boolean,
    /** Makes each choice in place of those two. */
    private readonly random?: Random,
  ) {}

  write(node: AST.Node): string {
    if (this.steps++ > 20 * longestSample) return '';
    switch (node.type) {
      case 'Pattern':
      case 'Group':
      case 'CapturingGroup': {
        const way = this.random?.below(node.alternatives.length) ?? this.way;
        const { elements } = node.alternatives[way % node.alternatives.length] as AST.Alternative;
        const text = elements.map((element) => this.write(element)).join('');
        this.groups.set(node, text);
        return text;
      }
      case 'Quantifier': {
        let wanted = 0;
        if (this.full) wanted = node.element.type.endsWith('Group') ? 1 : 2;
        if (this.random) wanted = node.min + this.random.below(node.max > 1 ? 3 : 2);
        const count = Math.min(Math.max(wanted, node.min), node.max, longestSample + 1);
        return Array.from({ length: count }, () => this.write(node.element)).join('');
      }
      case 'Backreference':
        return this.groups.get([node.resolved].flat()[0] as AST.Node) ?? '';
      case 'Assertion': {
        if (node.kind !== 'lookahead' || !node.raw.startsWith('(?=.*')) return '';
        const required = node.alternatives[0]?.elements.slice(1) ?? [];
        return required.map((element) => this.write(element)).join('');
      }
      case 'Character':
        return String.fromCodePoint(node.value);
      case 'CharacterClass':
      case 'CharacterSet':
        return this.pickMember(node);
      default:
        return '';
    }
  }

  private pickMember(node: AST.CharacterClass | AST.CharacterSet): string {
    const members = listMembers(node.raw);
    const [first] = node.type === 'CharacterClass' && !node.negate ? node.elements : [];
    const lowest = first?.type === 'CharacterClassRange' ? first.min : first;
    if (members.length === 0) return lowest?.type === 'Character' ? String.fromCodePoint(lowest.value) : '';
    if (this.random?.chance(2)) return this.random.pick(members) ?? '';
    // A short class lists cases, such as units or signs; in a long one the first few read best.
    return members[members.length <= mostWays ? this.way % members.length : this.written++ % 3] ?? '';
  }
}

function listMembers(characterClass: string): string[] {
  try {
    const single = new RegExp(characterClass, needsUnicode.test(characterClass) ? 'u' : '');
    return alphabet.filter((letter) => single.test(letter));
  } catch {
    return [];
  }
}
