// An expression as a formula in the user's names, short enough for a message.
import type { Node } from './Node.js';

/** More of a formula than this hides the point of a message. */
const SHOWN = { nodes: 24, operands: 4 };

/** Without the views that only line it up. */
export function asWritten(node: Node): Node {
  let written = node;
  while (written.operation.isImplicit) written = written.operands[0];
  return written;
}

export function describe(expression: Node, mostNodes = SHOWN.nodes): string {
  let budget = mostNodes;
  const write = (node: Node, depth: number): string => {
    const { operation, operands } = node;
    // A long chain spends only half of the budget on its way down, to leave some for its last terms.
    if (operands.length > 0 && (--budget < 0 || depth > mostNodes / 2)) return '…';
    const texts = operands.slice(0, SHOWN.operands).map((given, index) => {
      const operand = asWritten(given);
      const text = write(operand, depth + 1);
      const [outer, inner] = [operation.precedence, operand.operation.precedence];
      if (outer === undefined || inner === undefined || text === '…') return text;
      return inner < outer || (inner === outer && index > 0) ? `(${text})` : text;
    });
    if (operands.length > SHOWN.operands) texts.push('…');
    return operation.format?.(texts, node) ?? `${operation.name}(${texts.join(', ')})`;
  };
  return write(asWritten(expression), 0);
}

/** For a message: "x is a vector of 3". */
export function shaped(e: Node): string {
  const isTable = e.operation.name === 'constant' && e.dims.rank >= 2;
  return `${isTable ? 'the constant' : describe(e)} is ${e.dims.inWords()}`;
}
