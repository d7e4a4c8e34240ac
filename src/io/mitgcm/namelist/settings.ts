import { checkNumber, describeValue, type Range } from '../../../checks.js';
import { InputError } from '../../../errors.js';
import { nearestName } from '../../../text.js';
import type { Groups } from './names.js';
import { MAX_VALUES, parseLogical, parseNamelists, parseNumber, type Assignment, type Item } from './parse.js';

export type Value = number | boolean | string;
const COMMA_ADVICE = 'Write decimals with a point, not a decimal comma';

/** One namelist file: its values by name, in any letter case. A value is checked when it is asked for. */
export class Settings {
  private readonly assigned = new Map<string, Assignment[]>();

  constructor(
    readonly path: string,
    text: string,
    groups: Groups,
    notes: string[] = [],
  ) {
    const homes = new Map(Object.entries(groups).flatMap(([g, names]) => names.map((n) => [n.toLowerCase(), g])));
    const seen = new Set<string>();
    for (const group of parseNamelists(text, path)) {
      if (group.name && !Object.hasOwn(groups, group.name)) {
        const nearest = nearestName(group.name, Object.keys(groups));
        throw new InputError(
          `${path}, line ${group.line}: there is no group &${group.name}. Did you mean &${nearest}?`,
        );
      }
      if (group.name && seen.has(group.name)) {
        notes.push(`${path}, line ${group.line}: this second &${group.name} is skipped, as in MITgcm.`);
        continue;
      }
      seen.add(group.name);
      for (const assignment of group.assignments) {
        const key = assignment.name.toLowerCase();
        const [home, where] = [homes.get(key), `${path}, line ${assignment.line}: ${assignment.name}`];
        if (!group.name) {
          if (home) notes.push(`${where} stands outside any group and is skipped, as in MITgcm.`);
        } else if (!home) {
          const nearest = nearestName(key, Object.values(groups).flat());
          throw new InputError(`${where} is not a parameter of this file. Did you mean ${nearest}?`);
        } else if (home !== group.name) throw new InputError(`${where} belongs in &${home}, not in &${group.name}.`);
        else if (assignment.items.some((item) => item.text !== undefined)) {
          if (!this.assigned.has(key)) this.assigned.set(key, []);
          this.assigned.get(key)?.push(assignment);
        }
      }
    }
  }

  get empty(): boolean {
    return this.assigned.size === 0;
  }

  has(name: string): boolean {
    return this.assigned.has(name.toLowerCase());
  }

  /** True if the last value given is the number 0, which is how MITgcm says "never". */
  isZero(name: string): boolean {
    return parseNumber(this.items(name).at(-1)?.text ?? '') === 0;
  }

  /** "file, line 7: name", to begin a message. */
  where(name: string, line = this.assigned.get(name.toLowerCase())?.at(-1)?.line): string {
    return `${this.path}${line ? `, line ${line}` : ''}: ${name}`;
  }

  fail(name: string, message: string, line?: number): never {
    throw new InputError(`${this.where(name, line)} ${message}`);
  }

  /** Whichever of several names for one thing is set, or the first if none is. */
  oneOf(...names: string[]): string {
    const set = names.filter((name) => this.has(name));
    if (set.length > 1) this.fail(set[1], `and ${set[0]} set the same thing. Keep one of them.`);
    return set[0] ?? names[0];
  }

  number(name: string, range?: Range): number | undefined {
    const item = this.scalar(name);
    return item && checkNumber(this.where(name), this.toNumber(name, item), range);
  }

  flag(name: string): boolean | undefined {
    const item = this.scalar(name);
    return item && this.toFlag(name, item);
  }

  /** Undefined for a blank string too, which is how MITgcm says "no file". */
  text(name: string): string | undefined {
    const item = this.scalar(name);
    return item && this.toText(name, item);
  }

  /** Places that were never set are undefined. A table of `rows` rows comes column after column. */
  numbers(name: string, rows?: number): (number | undefined)[] {
    this.refuseDecimalCommas(name);
    return Array.from(this.items(name, rows), (item) => item && this.toNumber(name, item));
  }

  texts(name: string): (string | undefined)[] {
    return Array.from(this.items(name), (item) => item && this.toText(name, item));
  }

  /** Every value that is set, read as the same type as `example`. A blank string is ''. */
  valuesLike(name: string, example: Value): Value[] {
    return this.items(name).flatMap((item): Value[] => {
      if (!item) return [];
      if (typeof example === 'string') return [this.toText(name, item) ?? ''];
      return [typeof example === 'number' ? this.toNumber(name, item) : this.toFlag(name, item)];
    });
  }

  private toNumber(name: string, { text = '', quoted, line }: Item): number {
    const value = quoted ? NaN : parseNumber(text);
    if (Number.isFinite(value)) return value;
    return this.fail(name, `needs a finite number; found ${quoted ? 'the text ' : ''}${describeValue(text)}.`, line);
  }

  private toFlag(name: string, { text = '', quoted, line }: Item): boolean {
    const value = quoted ? undefined : parseLogical(text);
    return value ?? this.fail(name, `needs .TRUE. or .FALSE., without quotes; found ${describeValue(text)}.`, line);
  }

  private toText(name: string, { text = '', quoted, line }: Item): string | undefined {
    if (!quoted) this.fail(name, `needs text in straight quotes; found ${text.slice(0, 40)}.`, line);
    return text.trim() || undefined;
  }

  private scalar(name: string): Item | undefined {
    const items = this.items(name);
    if (items.length <= 1) return items[0];
    const [first, second] = items;
    const last = items.at(-1) as Item;
    if (second?.tight && /^[+-]?\d+$/.test(first?.text ?? '') && /^\d/.test(second.text ?? '')) {
      this.fail(name, `takes one value; found ${first?.text},${second.text}. ${COMMA_ADVICE}.`, second.line);
    }
    const extra = items.slice(1).find((item) => item) ?? last;
    return this.fail(name, `takes one value, but ${describeValue(extra.text)} follows it.`, extra.line);
  }

  /** "100,5, 150,5" is four numbers to Fortran, and two to whoever typed it. */
  private refuseDecimalCommas(name: string): void {
    for (const { items } of this.assigned.get(name.toLowerCase()) ?? []) {
      const set = items.filter((item) => item.text !== undefined);
      const paired = set.every((item, n) => !item.text?.includes('.') && Boolean(item.tight) === (n % 2 === 1));
      if (!paired || set.length < 4 || set.length % 2 === 1 || set[2].line !== set[0].line) continue;
      const advice = `${COMMA_ADVICE}; if these are two values, put a space after the comma.`;
      this.fail(name, `holds ${set[0].text},${set[1].text}. ${advice}`, set[0].line);
    }
  }

  /** Later assignments overwrite earlier ones place by place. */
  private items(name: string, rows?: number): (Item | undefined)[] {
    const places: (Item | undefined)[] = [];
    for (const { subscript, items, line } of this.assigned.get(name.toLowerCase()) ?? []) {
      const section = sectionOf(subscript, rows) ?? this.fail(name, `cannot take the subscript (${subscript}).`, line);
      let n = 0;
      for (const item of items) {
        for (let m = n; item.text !== undefined && m < n + item.count; m++) {
          const place = section.first + m * section.stride;
          if (m >= section.count) this.fail(name, `(${subscript}) has more values than places.`, item.line);
          if (place >= MAX_VALUES) this.fail(name, `reaches past the limit of ${MAX_VALUES} values.`, item.line);
          places[place] = item;
        }
        n += item.count;
      }
    }
    return places;
  }
}

/** The places, from 0, that (2), (1:3), (1:5:2) or, in a table, (:,2) select. */
function sectionOf(subscript = '1', rows?: number): Record<'first' | 'stride' | 'count', number> | undefined {
  const match = /^(\d*)(?:(:)(\d*)(?::(\d+))?)?(?:,(\d+))?$/.exec(subscript.replace(/\s/g, ''));
  if (!match || !(match[1] || match[2]) || (match[5] && !rows)) return undefined;
  const [start, stride, column] = [match[1], match[4], match[5]].map((digits) => Number(digits || 1));
  const end = match[3] ? Number(match[3]) : match[2] && match[5] ? Number(rows) : Infinity;
  if (Math.min(start, stride, column) < 1 || end < start) return undefined;
  return { first: start - 1 + (column - 1) * (rows ?? 0), stride, count: Math.floor((end - start) / stride) + 1 };
}
