import ts from 'typescript';

/** Each export of the library, with its members and what a caller may leave out. */
export function exportFacts(entry) {
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
    lib: ['lib.es2023.d.ts'],
  });
  const checker = program.getTypeChecker();
  const callFacts = (name, symbol) =>
    checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .flatMap(({ declaration: { parameters } }) => {
        const needed = parameters.filter((each) => !checker.isOptionalParameter(each)).length;
        return Array.from(
          { length: parameters.length - needed + 1 },
          (_, more) => `${name} takes ${needed + more} arguments`,
        );
      });
  const memberFacts = (owner, member) => {
    if (
      member.valueDeclaration &&
      ts.getCombinedModifierFlags(member.valueDeclaration) & ts.ModifierFlags.Private
    )
      return [];
    const name = `${owner}.${member.name}`;
    return [
      `${name} is ${member.flags & ts.SymbolFlags.Optional ? 'optional' : 'present'}`,
      ...callFacts(name, member),
    ];
  };
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = `export ${exported.name}`;
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      const members = type.isClassOrInterface() ? checker.getPropertiesOfType(type) : [];
      return [name, ...callFacts(name, symbol), ...members.flatMap((member) => memberFacts(name, member))];
    });
}
