// Tells which Python symbols need a test database, a client or click's runner.
import {
  type CodeSymbol,
  type Declaration,
  type FileModel,
  isSymbol,
} from '../../../contracts/code-model.js';
import type { Route } from '../../../contracts/routes.js';
import type { ScenarioContext, ScenarioSyntax } from '../../../contracts/scenarios.js';
import { writeScenario } from './write.js';

const sqlAlchemy = /^(sqlalchemy|sqlmodel|flask_sqlalchemy)\b/;
const django = /^(django|rest_framework)\b/;
/** In a class: `(models.Model)`, `models.CharField(`, `table=True`, `__tablename__` or `mapped_column(`. */
const declaresTable =
  /\b(models|db)\.(Model|Manager|QuerySet)\b|\bmodels\.\w+(Field|Key)\(|\bAbstract(Base)?User\b|\btable ?= ?True|__tablename__|\bmapped_column\(/;
/** `@cli.command()`, `@click.command(name="a")` */
const commandDecorator = /^@[\w.]*\bcommand\b/m;
/** `HTTP_X_API_KEY="X" * 32` or `HTTP_AUTHORIZATION=self.token`, as an argument. */
const credential =
  /\bHTTP_\w{0,40}(?:AUTHORIZATION|KEY|TOKEN)=(?:"[^"\n]{1,80}"|'[^'\n]{1,80}'|self\.[\w.]{1,60})(?: \* \d+)?(?=\s{0,40}[,)])/g;

export const scenarios: ScenarioSyntax = {
  needsScenarios,
  isCommand,
  explainUncallable,
  readCredentials: (text) => text.match(credential) ?? [],
  write: writeScenario,
};

function needsScenarios(context: ScenarioContext, symbol: CodeSymbol, routes: Route[]): boolean {
  const { source } = context;
  if (symbol.role === 'constructor' || symbol.role === 'setter') return false;
  if (isCommand(source, context.readText(source.path) ?? '', symbol) || isDjangoView(source, symbol))
    return true;
  if (routes.some(({ framework }) => framework === 'django')) return true;
  if (routes.length > 0) return context.files().some((file) => imports(file, sqlAlchemy));
  if (symbol.kind === 'class') return false;
  const owner = source.symbols.find(({ name }) => name === symbol.parent);
  const parameters = [...symbol.parameters, ...(owner?.parameters ?? [])];
  if (imports(source, sqlAlchemy) && parameters.some(({ type = '' }) => /\bSession\b/.test(type)))
    return true;
  const typeNames = parameters.flatMap(({ type = '' }) => type.match(/[\w.]+/g) ?? []);
  const related = [
    ...(owner ? [owner] : []),
    ...typeNames.flatMap((name) => context.lookup(source.path, name) ?? []),
    ...context.listReached(symbol),
  ];
  return related.some((declaration) => isTable(context, declaration)) || usesManager(context, symbol);
}

/** Such as `User.objects`, of a model that is not the project's. */
function usesManager({ source }: ScenarioContext, { uses }: CodeSymbol): boolean {
  return imports(source, django) && uses.some(({ path }) => path[1] === 'objects');
}

function isTable(context: ScenarioContext, declaration: Declaration, depth = 0): boolean {
  if (!isSymbol(declaration) || declaration.kind !== 'class' || depth > 3) return false;
  const { file, span, bases = [] } = declaration;
  if (declaresTable.test(context.readText(file)?.slice(span.start, span.end) ?? '')) return true;
  const inherited = bases.flatMap((name) => context.lookup(file, name) ?? []);
  return inherited.some((base) => isTable(context, base, depth + 1));
}

function explainUncallable(source: FileModel, text: string, symbol: CodeSymbol): string | undefined {
  if (isCommand(source, text, symbol)) return 'it is a command, which only click may call';
  return isDjangoView(source, symbol) ? 'it takes a request, which only Django can build' : undefined;
}

function isCommand(source: FileModel, text: string, { span, body }: CodeSymbol): boolean {
  return imports(source, /^(rich_)?click$/) && commandDecorator.test(text.slice(span.start, body.start));
}

function isDjangoView(source: FileModel, symbol: CodeSymbol): boolean {
  if (!imports(source, django)) return false;
  const owner = source.symbols.find(({ name }) => name === symbol.parent) ?? symbol;
  return (
    symbol.parameters[0]?.name === 'request' || Boolean(owner.bases?.some((base) => /View(Set)?$/.test(base)))
  );
}

const imports = (file: FileModel, pattern: RegExp): boolean =>
  file.imports.some(({ specifier }) => pattern.test(specifier));
