// Reads types out of docstrings.

/** The types that a Sphinx, Google or NumPy docstring gives, by parameter. The result's is under `return`. */
export function typesInDocs(docs: string): Map<string, string> {
  const types = new Map<string, string>();
  const lines = docs.split('\n').map((line) => line.trim().slice(0, 300));
  let section = '';
  for (const [index, line] of lines.entries()) {
    if (/^-{3,}$/.test(lines[index + 1] ?? '')) section = `numpy ${line}`;
    else if (/^[A-Z][A-Za-z ]*:$/.test(line)) section = `google ${line}`;
    const [name, type] = entryIn(line, section, lines[index - 1] ?? '') ?? [];
    const plain = type
      ?.replace(/, ?(optional|default).*/, '')
      .replaceAll('`', '')
      .trim();
    if (name && plain) types.set(name, plain);
  }
  return types;
}

function entryIn(line: string, section: string, above: string): (string | undefined)[] | undefined {
  if (line.startsWith(':rtype:')) return ['return', line.slice(':rtype:'.length)];
  if (line.startsWith(':type ')) return /^:type (\w+):(.*)/.exec(line)?.slice(1);
  if (line.startsWith(':param ')) return /^:param ([^:]+) (\w+):/.exec(line)?.slice(1).reverse();
  if (/^google (Args|Arguments|Parameters|Keyword Args)/.test(section))
    return /^\*{0,2}(\w+) \(([^:]+)\):/.exec(line)?.slice(1);
  if (section === 'numpy Parameters') return /^\*{0,2}(\w+) : (.+)/.exec(line)?.slice(1);
  if (section === 'numpy Returns' && above.startsWith('---')) return ['return', line.split(' : ').at(-1)];
  if (section === 'google Returns:' && above === 'Returns:')
    return ['return', /^([\w.]+(?:\[[^:]*\])?):/.exec(line)?.[1]];
  return undefined;
}
