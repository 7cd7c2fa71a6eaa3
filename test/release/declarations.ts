import ts from 'typescript';

/** The text of everything that a declaration file exports, and of every type of the package's that it names. */
export function publicDeclarations(indexFile) {
  const program = ts.createProgram([indexFile], { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOwn = (node) =>
    node.getSourceFile().fileName.includes('/zor-sim/dist/') && ts.isSourceFile(statementOf(node).parent);
  const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(indexFile)));
  const statements = new Set();
  const add = (symbol) => {
    for (const node of resolved(symbol).declarations ?? [])
      if (!ts.isSourceFile(node) && isOwn(node)) statements.add(statementOf(node));
  };
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) add(symbol);
    ts.forEachChild(node, visit);
  };
  exported.forEach(add);
  for (const statement of statements) visit(statement);

  const texts = [...statements].map((statement) =>
    printer
      .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
      .replace(/^(export )?(declare )?/, '')
      .replace(/^ *private .*\n/gm, ''),
  );
  return `exports: ${exported
    .map(({ name }) => name)
    .sort()
    .join(', ')}\n\n${texts.sort().join('\n\n')}\n`;
}
