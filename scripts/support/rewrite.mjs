// Changes to a bundle's top level that leave its meaning alone, and make V8 run it sooner.
import { require } from './npm.mjs';

/** @typedef {import('typescript').Node} Node */

/** @type {() => typeof import('typescript')} not there until the build has installed it */
const typescript = () => require('typescript');

/** @type {(code: string) => import('typescript').SourceFile} */
const parse = (code) =>
  typescript().createSourceFile('bundle.js', code, typescript().ScriptTarget.Latest, true);

/** @type {(node: Node) => Node | undefined} what it assigns to, if anything */
function targetOf(node) {
  const ts = typescript();
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= FirstAssignment && kind <= LastAssignment ? node.left : undefined;
  }
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return undefined;
  return [PlusPlusToken, MinusMinusToken].includes(node.operator) ? node.operand : undefined;
}

/** @type {(node: Node, names?: Set<string>) => Set<string>} in any scope */
function assignedNames(node, names = new Set()) {
  const ts = typescript();
  const target = targetOf(node);
  if (target && !ts.isPropertyAccessExpression(target) && !ts.isElementAccessExpression(target))
    for (const name of target.getText().match(/[\w$]+/g) ?? []) names.add(name);
  node.forEachChild((child) => void assignedNames(child, names));
  return names;
}

/**
 * esbuild turns each top-level constant and class into a `var`, which V8 cannot fold into the code
 * that uses it. This turns them back.
 * @type {(code: string) => string}
 */
export function withConstants(code) {
  const file = parse(code);
  const assigned = assignedNames(file);
  const statements = file.statements.map((statement) => {
    const isConstant =
      typescript().isVariableStatement(statement) &&
      statement.declarationList.declarations.every(
        ({ name, initializer }) => initializer && !assigned.has(name.getText()),
      );
    const text = statement.getFullText();
    return isConstant ? text.replace(/^var /m, 'const ') : text;
  });
  return `${statements.join('')}\n`;
}

/**
 * V8 skims a function when it loads it, and parses it again at its first call, which adds up to more
 * than a small solve takes. But a function in parentheses is compiled in one pass.
 * @type {(code: string) => string}
 */
export function compiledAtOnce(code) {
  const { isFunctionDeclaration } = typescript();
  const { statements } = parse(code);
  // They come first, since a declaration could be called from above it.
  const functions = statements.filter(isFunctionDeclaration).map((declaration) => {
    const name = declaration.name?.text ?? '';
    return `const ${name} = (${declaration.getText().replace(` ${name}(`, ' (')});\n`;
  });
  const others = statements.filter((statement) => !isFunctionDeclaration(statement));
  return `'use strict';\n${[...functions, ...others.map((other) => other.getFullText())].join('')}\n`;
}
