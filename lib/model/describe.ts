// An expression as a formula in the user's names, short enough for a message.
import type { Expression } from './Expression.js';

/** More of a formula than this hides the point of a message. */
const SHOWN = { nodes: 24, operands: 4 };

export function describe(expression: Expression): string {
  let budget = SHOWN.nodes;
  const write = (node: Expression, depth: number): string => {
    const { operation, operands } = node;
    // A long chain spends only half of the budget on its way down, to leave some for its last terms.
    if (operands.length > 0 && (--budget < 0 || depth > SHOWN.nodes / 2)) return '…';
    const texts = operands.slice(0, SHOWN.operands).map((operand, index) => {
      const text = write(operand, depth + 1);
      const [outer, inner] = [operation.precedence, operand.operation.precedence];
      if (outer === undefined || inner === undefined || text === '…') return text;
      return inner < outer || (inner === outer && index > 0) ? `(${text})` : text;
    });
    if (operands.length > SHOWN.operands) texts.push('…');
    return operation.format?.(texts, node) ?? `${operation.name}(${texts.join(', ')})`;
  };
  return write(expression, 0);
}
