import { fileURLToPath } from 'node:url';
import { execaSync } from 'execa';
import { format } from 'prettier';
import { Node, Project, SyntaxKind } from 'ts-morph';
import type { Language } from './tasks.js';

const project = new Project({ useInMemoryFileSystem: true, compilerOptions: { allowJs: true } });

/** The same behaviour with other local names and another layout. */
export async function refactored(source: string, language: Language): Promise<string> {
  if (language === 'python') {
    return `${execaSync('python3', [fileURLToPath(new URL('refactor.py', import.meta.url))], { input: source }).stdout}\n`;
  }
  const file = project.createSourceFile('task.js', source, { overwrite: true });
  for (const variable of file.getDescendantsOfKind(SyntaxKind.VariableDeclaration)) {
    const local =
      variable.getFirstAncestorByKind(SyntaxKind.Block) && Node.isIdentifier(variable.getNameNode());
    if (local) variable.rename(`${variable.getName()}Renamed`, { usePrefixAndSuffixText: true });
  }
  return format(file.getFullText(), { parser: 'babel', tabWidth: 4 });
}
