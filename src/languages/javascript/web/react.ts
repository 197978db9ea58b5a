// How a test renders a React component to markup: a server component, or any that ../ui/ has no DOM for.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Harness, HarnessContext, Props } from '../../../contracts/web.js';
import { namedImport } from '../tests/framework.js';
import { writeEquals } from '../tests/from-case.js';
import { quote } from '../tests/write-code.js';
import { writer } from '../values/write.js';
import { hasDependency } from './names.js';
import { writeProbeEnd, writeTestCode } from './write.js';

export function componentHarnesses(
  { root, placement, readText, reach }: HarnessContext,
  symbol: CodeSymbol,
): Harness<Props, string>[] {
  const { dialect } = placement;
  const has = (name: string) => hasDependency(root, symbol.file, name);
  const isNamed = symbol.kind === 'function' && /^([A-Z][a-z]\w*|default)$/.test(symbol.ownName);
  const code = isNamed ? (readText(symbol.file)?.slice(symbol.body.start, symbol.body.end) ?? '') : '';
  const reached = /<\/[\w.]*>|\/>/.test(code) && (has('react') || has('next')) ? reach(symbol) : undefined;
  if (!reached) return [];

  const { reference } = reached;
  const object = (props: Props) =>
    writer.write({
      kind: 'map',
      form: 'plain',
      entries: props.map(([name, value]) => [{ kind: 'string', value: name }, value]),
    });
  const asJsx = (props: Props) => `<${[reference, ...props.map(attribute)].join(' ')} />`;
  const asCall = (props: Props) =>
    `createElement(${reference}${props.length > 0 ? `, ${object(props)}` : ''})`;
  // A server component is awaited by its framework, and not by React.
  const awaited = (props: Props) =>
    `await ${reference}(${symbol.parameters.length > 0 ? object(props) : ''})`;
  const takesJsx = dialect.extension.endsWith('x') && /^[A-Z]/.test(reference);
  const elements = takesJsx ? [asJsx, asCall] : [asCall];
  const forms = symbol.async ? [awaited] : elements;

  return forms.map((form) => {
    const imports = [namedImport('react-dom/server', 'renderToStaticMarkup')];
    if (form === asCall) imports.push(namedImport('react', 'createElement'));
    imports.push(...reached.imports);
    const writeEnd = (answer?: string) => {
      if (answer === undefined) return writeProbeEnd('0', 'JSON.stringify(markup)');
      return writeEquals('markup', quote(answer), dialect);
    };
    const write = (title: string, props: Props, answer?: string) =>
      writeTestCode(title, { imports, support: [] }, [
        `const markup = renderToStaticMarkup(${form(props)});`,
        writeEnd(answer),
      ]);
    return { imports, support: [], write };
  });
}

function attribute([name, value]: Props[number]): string {
  if (value.kind === 'boolean' && value.value) return name;
  const isPlain = value.kind === 'string' && /^[\w .,!@:/-]*$/.test(value.value);
  return isPlain ? `${name}="${value.value}"` : `${name}={${writer.write(value)}}`;
}
