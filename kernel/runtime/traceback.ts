/** Errors as a notebook shows them: the message, then the user's own lines. */
import { stripVTControlCharacters } from 'node:util';
import type { Failure } from './cells/messages.js';
import type { CompileError, Compiler } from './compile/compiler.js';

export type ErrorContent = { ename: string; evalue: string; traceback: string[] };

const MAX_FRAMES = 8;
const headline = (name: string, message: string): string => `\x1b[31m${name}\x1b[0m: ${message}`;

export function describeCompileError({ name, diagnostics, code }: CompileError): ErrorContent {
  const lines = code.split(/\r?\n/);
  const traceback = diagnostics.flatMap(({ start, end, messageText, fileName }, index) => {
    // The reasons behind a mismatch follow it as diagnostics of the same place.
    if (index > 0 && diagnostics[index - 1].start.offset === start.offset) return [`  ${messageText}`];
    const title = headline(name, `${fileName ? `${fileName}, ` : ''}line ${start.line + 1}: ${messageText}`);
    const line = lines[start.line];
    if (fileName || line === undefined) return [title];
    const width = (end.line === start.line ? end.character : line.length) - start.character;
    return [title, `    ${line}`, `    ${' '.repeat(start.character)}${'~'.repeat(Math.max(1, width))}`];
  });
  return { ename: name, evalue: stripVTControlCharacters(traceback[0]).slice(name.length + 2), traceback };
}

export function describeFailure({ name, message, stack }: Failure, compiler: Compiler): ErrorContent {
  // A library's deliberate errors explain themselves; its frames help only when it has tripped.
  const showLibraries = name === 'TypeError' || name === 'ReferenceError';
  const frames = stack.split('\n').flatMap((frame) => {
    const [, caller, file, line] = /^\s+at (?:async )?(?:(.+?) \()?(.+):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (!file || /^node:|[\\/]kernel[\\/]runtime[\\/]/.test(file)) return [];
    const within = caller && !caller.endsWith('<anonymous>') ? `, in ${caller.replace(/^Object\./, '')}` : '';
    const place = compiler.locate(file, Number(line));
    if (place) return [`  at cell [${place.count}], line ${place.line}${within}: ${place.text}`];
    const isLibrary = /[\\/](node_modules|dist)[\\/]/.test(file);
    // Base names only: saved notebooks should not differ from one machine to the next.
    return isLibrary && !showLibraries ? [] : [`  at ${file.split(/[\\/]/).pop()}${within}`];
  });
  const traceback = [headline(name, message), ...[...new Set(frames)].slice(0, MAX_FRAMES)];
  return { ename: name, evalue: message, traceback };
}
