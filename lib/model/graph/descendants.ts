import type { Node } from './Node.js';

/** Each node of a graph once, operands before their users, leaving out all that `enters` refuses. */
export function descendants(root: Node, enters: (node: Node) => boolean): Node[] {
  const seen = new Set<Node>();
  const found: Node[] = [];
  // On a stack of our own. A null lies above each node whose operands are being visited.
  const stack: (Node | null)[] = [root];
  while (stack.length > 0) {
    const node = stack.pop() as Node | null;
    if (node === null) {
      found.push(stack.pop() as Node);
    } else if (enters(node) && !seen.has(node)) {
      seen.add(node);
      stack.push(node, null);
      for (const operand of node.operands.toReversed()) stack.push(operand);
    }
  }
  return found;
}
