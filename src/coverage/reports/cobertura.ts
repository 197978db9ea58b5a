// Reads a coverage report in Cobertura's XML.
import { XMLParser } from 'fast-xml-parser';
import { asStrings, pickValue } from '../../languages/parsed-data.js';
import { emptyReported, noteBranch, noteHit, type ReportedFile } from './reported.js';

const mostWays = 100;

export function readCobertura(text: string): ReportedFile[] {
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false });
  const report = pickValue(parser.parse(text, true), 'coverage');
  const sources = asStrings(pickValue(report, 'sources', 'source'));
  const classes = readList(report, 'packages', 'package').flatMap((one) => readList(one, 'classes', 'class'));
  return classes.map((one) => {
    const name = String(pickValue(one, 'filename'));
    const file = emptyReported(...sources.map((source) => `${source}/${name}`), name);
    for (const line of readList(one, 'lines', 'line')) {
      const number = Number(pickValue(line, 'number'));
      noteHit(file.lines, number, ran(line));
      const [, taken = 0, all = 0] =
        /\((\d+)\/(\d+)\)/.exec(String(pickValue(line, 'condition-coverage'))) ?? [];
      for (let way = 0; way < Math.min(Number(all), mostWays); way++)
        noteBranch(file, number, way < Number(taken));
    }
    for (const method of readList(one, 'methods', 'method')) {
      const [head] = readList(method, 'lines', 'line');
      // Only some tools count a method's calls.
      if (head && pickValue(method, 'hits'))
        noteHit(file.functions, Number(pickValue(head, 'number')), ran(method));
    }
    return file;
  });
}

const readList = (data: unknown, ...keys: string[]): unknown[] => [pickValue(data, ...keys) ?? []].flat();
const ran = (element: unknown): boolean => Number(pickValue(element, 'hits')) > 0;
