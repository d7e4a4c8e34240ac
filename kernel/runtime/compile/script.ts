import { ts, type TS } from './tslab.js';

/** JavaScript under revision. No edit moves a line, so stack traces still map to the cell. */
export class Script {
  readonly file: TS.SourceFile;
  private readonly edits: { start: number; end: number; text: string; order: number }[] = [];

  constructor(text: string) {
    this.file = ts.createSourceFile('cell.ts', text, ts.ScriptTarget.Latest, true);
  }

  /** Visits each node before its children. */
  walk(visit: (node: TS.Node) => void, node: TS.Node = this.file): void {
    visit(node);
    node.forEachChild((child) => this.walk(visit, child));
  }

  replace(node: TS.Node, text: string): void {
    const lineBreaks = node.getText().replace(/[^\n]/g, '');
    this.edits.push({ start: node.getStart(), end: node.end, text: text + lineBreaks, order: Infinity });
  }

  /** Wrappers nest as their nodes do; on the same node, the first is the outermost. */
  wrap(node: TS.Node, before: string, after: string): void {
    let depth = this.edits.length / 1e9;
    for (let parent = node; parent; parent = parent.parent) depth++;
    this.edits.push({ start: node.getStart(), end: node.getStart(), text: before, order: depth });
    this.edits.push({ start: node.end, end: node.end, text: after, order: -depth });
  }

  toString(): string {
    const { text } = this.file;
    let [result, position] = ['', 0];
    for (const edit of this.edits.toSorted((a, b) => a.start - b.start || a.order - b.order)) {
      result += text.slice(position, edit.start) + edit.text;
      position = edit.end;
    }
    return result + text.slice(position);
  }
}
