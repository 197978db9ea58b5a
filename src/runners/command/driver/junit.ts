/** Reads JUnit XML, as ctest, pytest, Surefire and many others write it. */
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { failedCheck, type ReportedTest, withDistinctNames } from './case.js';

interface Element {
  '#text'?: string;
  '@name'?: string;
  '@classname'?: string;
  '@message'?: string;
  '@status'?: string;
  testsuites?: Element[];
  testsuite?: Element[];
  testcase?: Element[];
  failure?: Element[];
  error?: Element[];
  skipped?: Element[];
  'system-out'?: Element[];
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  alwaysCreateTextNode: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

export function readJUnit(xml: string, path: string): ReportedTest[] {
  const validity = XMLValidator.validate(xml);
  if (validity !== true)
    throw new Error(`${path} is not XML: ${validity.err.msg}\n\`report\` under [tests] must name JUnit XML.`);
  return withDistinctNames(listTestCases(parser.parse(xml)).map(toCase));
}

function listTestCases({ testsuites = [], testsuite = [], testcase = [] }: Element): Element[] {
  return [...testcase, ...[...testsuites, ...testsuite].flatMap(listTestCases)];
}

function toCase(test: Element): ReportedTest {
  const { '@name': name = '', '@classname': group = name } = test;
  const id = { suite: group === name ? [] : [group], name };
  const [fault] = [...(test.failure ?? []), ...(test.error ?? [])];
  if (!fault) {
    const didNotRun = test.skipped !== undefined || ['notrun', 'disabled'].includes(test['@status'] ?? '');
    return { ...id, status: didNotRun ? 'skipped' : 'passed' };
  }
  // ctest keeps all that a test says in its output.
  const details = fault['#text'] || test['system-out']?.[0]?.['#text'];
  return {
    ...id,
    status: 'failed',
    error: failedCheck([fault['@message'], details].filter(Boolean).join('\n')),
  };
}
