import type { Script } from './script.js';
import { ts, type TS } from './tslab.js';

let loops = 0;

const isTopLevel = (node: TS.Node): boolean => !ts.findAncestor(node, ts.isFunctionLike);

/**
 * Lets an interrupt stop the user's code at the head of any loop and at any `await`. Stopping there, and
 * not wherever the thread happens to be, is what keeps `for (;;) model.step()` from tearing a step.
 */
export function addInterruptGuards(script: Script): void {
  script.walk((node) => {
    if (ts.isAwaitExpression(node)) script.wrap(node.expression, '__cell.wait(', ')');
    if (!ts.isIterationStatement(node, false)) return;
    // `for await` can wake long after its cell was given up, when the flag belongs to another cell.
    const outlivesCell = ts.isForOfStatement(node) && node.awaitModifier && isTopLevel(node);
    const guard = `if (__interrupts[0]) __cell.stop(${loops++});${outlivesCell ? '__cell.signal.throwIfAborted();' : ''}`;
    script.wrap(node.statement, `{${guard}`, '}');
  });
}
