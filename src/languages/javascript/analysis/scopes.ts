// Which declaration a name refers to, without the type checker.
import { ts } from 'ts-morph';
import { memoize } from '../../common/memoize.js';

const { isFunctionLike, SyntaxKind: Kind } = ts;
const { Block } = Kind;

/** Besides blocks and functions. */
const scopeKinds = new Set([
  Kind.SourceFile,
  Kind.ModuleBlock,
  Kind.CaseBlock,
  Kind.CatchClause,
  Kind.ClassDeclaration,
  Kind.ClassExpression,
  Kind.ForStatement,
  Kind.ForInStatement,
  Kind.ForOfStatement,
  Kind.InterfaceDeclaration,
  Kind.TypeAliasDeclaration,
]);

const declarationKinds = new Set([
  Kind.Parameter,
  Kind.TypeParameter,
  Kind.VariableDeclaration,
  Kind.FunctionDeclaration,
  Kind.ClassDeclaration,
  Kind.InterfaceDeclaration,
  Kind.TypeAliasDeclaration,
  Kind.EnumDeclaration,
  Kind.ModuleDeclaration,
  Kind.ImportEqualsDeclaration,
  Kind.ImportSpecifier,
  Kind.NamespaceImport,
]);

export interface NameBinding {
  declaration: ts.Node;
  /** Its qualified name, if it is more than a local variable. */
  means?: string;
}

export class Scopes {
  readonly getBindings = memoize(collectBindings);

  find(name: string, from: ts.Node): NameBinding | undefined {
    for (let node: ts.Node | undefined = from; node; node = node.parent) {
      const binding = isScope(node) ? this.getBindings(node).get(name) : undefined;
      if (binding) return binding;
    }
    return undefined;
  }
}

export function listBoundNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) =>
    ts.isBindingElement(element) ? listBoundNames(element.name) : [],
  );
}

/** A function's body is one scope with its parameters. */
function isScope(node: ts.Node): boolean {
  return node.kind === Block
    ? !isFunctionLike(node.parent)
    : scopeKinds.has(node.kind) || isFunctionLike(node);
}

function collectBindings(scope: ts.Node): Map<string, NameBinding> {
  const bindings = new Map<string, NameBinding>();
  const bind = (declaration: ts.Node): void => {
    const { name } = declaration as { name?: ts.BindingName | ts.StringLiteral };
    if (name && !ts.isStringLiteral(name))
      for (const { text } of listBoundNames(name)) bindings.set(text, { declaration });
  };
  const holdsVar = ts.isFunctionLike(scope) || ts.isSourceFile(scope) || ts.isModuleBlock(scope);
  const visit = (node: ts.Node, own: boolean): void => {
    if (ts.isImportClause(node)) bind(node);
    if (ts.isVariableDeclarationList(node)) {
      if (node.flags & ts.NodeFlags.BlockScoped ? own : holdsVar) node.declarations.forEach(bind);
    } else if (declarationKinds.has(node.kind)) {
      if (own) bind(node);
    } else if (
      (own || holdsVar) &&
      !ts.isExpression(node) &&
      !ts.isClassElement(node) &&
      !ts.isTypeNode(node)
    ) {
      ts.forEachChild(node, (child) => visit(child, own && !isScope(node)));
    }
  };
  if (ts.isFunctionExpression(scope) || ts.isClassExpression(scope)) bind(scope);
  ts.forEachChild(scope, (child) => visit(child, true));
  return bindings;
}
