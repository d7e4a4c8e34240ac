// Fortran namelists as MITgcm's users write them. This file knows the syntax only, and none of the names.
import { describeValue } from '../../../checks.js';
import { InputError } from '../../../errors.js';

/** In one file, with repeat counts multiplied out. */
export const MAX_VALUES = 1e6;

/** `count` equal values. Without text they are empty, and leave their places as they were. */
export interface Item {
  readonly count: number;
  readonly text?: string;
  readonly quoted?: boolean;
  readonly line: number;
  /** True if nothing but a comma parts it from the value before. */
  readonly tight?: boolean;
}

export interface Assignment {
  readonly name: string;
  /** What stands in brackets after the name. */
  readonly subscript?: string;
  readonly line: number;
  readonly items: Item[];
}

export interface NamelistGroup {
  /** In capitals; empty for assignments that stand outside any group. */
  readonly name: string;
  readonly line: number;
  readonly assignments: Assignment[];
}

const BLANK = /\s+|[#!].*/y;
const OPEN = /[&$](?!end\b)([a-z]\w{0,63})(?=[\s,/!#&]|$)/iy;
const CLOSE = /[&$]end\b|[&$](?![a-z])|\//iy;
const TARGET = /([a-z][\w.]{0,127})\s{0,200}(?:\(([^()=]{0,64})\)\s{0,200})?=/iy;
const REPEAT = /(\d{1,30})\*/y;
const QUOTED = /'((?:[^'\n]|''){0,4096})'(?!')|"((?:[^"\n]|""){0,4096})"(?!")/y;
const WORD = /[^\s,/&$#!='"]+/y;
const COMMA = /,/y;
const REST_OF_LINE = /[^\n]+/y;

class Scanner {
  line = 1;
  at = 0;
  private values = 0;

  constructor(
    readonly text: string,
    private readonly origin: string,
  ) {}

  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (!match) return null;
    this.at = pattern.lastIndex;
    for (let n = match[0].indexOf('\n'); n >= 0; n = match[0].indexOf('\n', n + 1)) this.line++;
    return match;
  }

  /** Skips spaces and comments. False at the end of the text. */
  more(): boolean {
    while (this.take(BLANK));
    return this.at < this.text.length;
  }

  tally(count: number, cause: string): void {
    this.values += count;
    if (this.values > MAX_VALUES) this.fail(`${cause} takes the file past its limit of ${MAX_VALUES} values.`);
  }

  fail(message: string, line = this.line): never {
    throw new InputError(`${this.origin}, line ${line}: ${message}`);
  }
}

function readItem(scanner: Scanner, name: string, tight: boolean): Item {
  const { line } = scanner;
  const repeat = scanner.take(REPEAT);
  const count = repeat ? Number(repeat[1]) : 1;
  if (count === 0) scanner.fail(`${name} has a repeat count of 0.`);
  scanner.tally(count, repeat ? `the repeat count ${repeat[1]} in ${name}` : name);
  const quoted = scanner.take(QUOTED);
  if (quoted) {
    const text = quoted[1]?.replaceAll("''", "'") ?? quoted[2].replaceAll('""', '"');
    return { count, text, quoted: true, line };
  }
  const word = scanner.take(WORD);
  const next = scanner.text[scanner.at];
  if (next === "'" || next === '"') scanner.fail(`a quote in the value of ${name} has no partner on its line.`);
  if (word && next === '/' && /[\w.]/.test(scanner.text[scanner.at + 1] ?? '')) {
    scanner.fail(`the / in the value of ${name} would end the group. Put a path in quotes, and work out a fraction.`);
  }
  if (!word && !repeat) scanner.fail(`expected a name or a value, found ${describeValue(next)}.`);
  return { count, text: word?.[0], line, tight };
}

function readGroup(scanner: Scanner, name: string): NamelistGroup {
  const group: NamelistGroup = { name, line: scanner.line, assignments: [] };
  let afterValue = false;
  let valueEnd = -2;
  while (scanner.more() && !scanner.take(OPEN)) {
    if (scanner.take(CLOSE)) return group;
    const { line, at } = scanner;
    const current = group.assignments.at(-1);
    const target = scanner.take(TARGET);
    if (target) {
      group.assignments.push({ name: target[1], subscript: target[2], line, items: [] });
      afterValue = false;
    } else if (scanner.take(COMMA)) {
      if (!afterValue && current) {
        scanner.tally(1, current.name);
        current.items.push({ count: 1, line });
      }
      afterValue = false;
    } else if (current) {
      current.items.push(readItem(scanner, current.name, at === valueEnd + 1 && scanner.text[valueEnd] === ','));
      [afterValue, valueEnd] = [true, scanner.at];
    } else {
      scanner.fail(`expected name=value, found ${describeValue(scanner.take(REST_OF_LINE)?.[0])}.`);
    }
  }
  return scanner.fail(`the group &${name} is never closed. End it with a line that holds & or /.`, group.line);
}

/** The groups of a namelist file. Text between them is skipped, but whatever looks like an assignment is reported. */
export function parseNamelists(text: string, origin: string): NamelistGroup[] {
  const scanner = new Scanner(text, origin);
  const groups: NamelistGroup[] = [];
  while (scanner.more()) {
    const { line } = scanner;
    const open = scanner.take(OPEN);
    const stray = open ? null : scanner.take(TARGET);
    if (stray) groups.push({ name: '', line, assignments: [{ name: stray[1], line, items: [] }] });
    if (open) groups.push(readGroup(scanner, open[1].toUpperCase()));
    else scanner.take(REST_OF_LINE);
  }
  return groups;
}

/** A Fortran number: 1.D-4, .5, 1.+3. NaN for anything else. */
export function parseNumber(text: string): number {
  const match = text.length < 400 && /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d+))?$/i.exec(text);
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
}

export function parseLogical(text: string): boolean | undefined {
  return /^\.?(t|true|f|false)\.?$/i.test(text) ? /t/i.test(text) : undefined;
}
