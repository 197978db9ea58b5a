import { ts } from 'ts-morph';

export interface Binding {
  declaration: ts.Node;
  /** Its qualified name, if it is more than a local variable. */
  means?: string;
}

/** Which declaration a name refers to, without the type checker. */
export class Scopes {
  private readonly known = new Map<ts.Node, Map<string, Binding>>();

  find(name: string, from: ts.Node): Binding | undefined {
    for (let node: ts.Node | undefined = from; node; node = node.parent) {
      const binding = isScope(node) ? this.of(node).get(name) : undefined;
      if (binding) return binding;
    }
    return undefined;
  }

  of(scope: ts.Node): Map<string, Binding> {
    const bindings = this.known.get(scope) ?? bindingsOf(scope);
    this.known.set(scope, bindings);
    return bindings;
  }
}

export function namesIn(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

/** A function's body is one scope with its parameters. */
function isScope(node: ts.Node): boolean {
  switch (node.kind) {
    case ts.SyntaxKind.Block:
      return !ts.isFunctionLike(node.parent);
    case ts.SyntaxKind.SourceFile:
    case ts.SyntaxKind.ModuleBlock:
    case ts.SyntaxKind.CaseBlock:
    case ts.SyntaxKind.CatchClause:
    case ts.SyntaxKind.ForStatement:
    case ts.SyntaxKind.ForInStatement:
    case ts.SyntaxKind.ForOfStatement:
    case ts.SyntaxKind.InterfaceDeclaration:
    case ts.SyntaxKind.TypeAliasDeclaration:
      return true;
    default:
      return ts.isFunctionLike(node) || ts.isClassLike(node);
  }
}

function bindingsOf(scope: ts.Node): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  const bind = (declaration: ts.Node): void => {
    const { name } = declaration as { name?: ts.BindingName | ts.StringLiteral };
    if (name && !ts.isStringLiteral(name))
      for (const { text } of namesIn(name)) bindings.set(text, { declaration });
  };
  const holdsVar = ts.isFunctionLike(scope) || ts.isSourceFile(scope) || ts.isModuleBlock(scope);
  const visit = (node: ts.Node, own: boolean): void => {
    if (ts.isImportClause(node)) bind(node);
    if (ts.isVariableDeclarationList(node)) {
      if (node.flags & ts.NodeFlags.BlockScoped ? own : holdsVar) node.declarations.forEach(bind);
    } else if (isNamedDeclaration(node)) {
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

function isNamedDeclaration(node: ts.Node): boolean {
  switch (node.kind) {
    case ts.SyntaxKind.Parameter:
    case ts.SyntaxKind.TypeParameter:
    case ts.SyntaxKind.VariableDeclaration:
    case ts.SyntaxKind.FunctionDeclaration:
    case ts.SyntaxKind.ClassDeclaration:
    case ts.SyntaxKind.InterfaceDeclaration:
    case ts.SyntaxKind.TypeAliasDeclaration:
    case ts.SyntaxKind.EnumDeclaration:
    case ts.SyntaxKind.ModuleDeclaration:
    case ts.SyntaxKind.ImportEqualsDeclaration:
    case ts.SyntaxKind.ImportSpecifier:
    case ts.SyntaxKind.NamespaceImport:
      return true;
    default:
      return false;
  }
}
