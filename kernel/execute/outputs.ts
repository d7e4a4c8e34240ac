import { PLOTLY_MIME } from '../runtime/cells/messages.js';
import type { Json, Message } from '../runtime/wire.js';
import type { Output } from './notebook.js';

export function isTransient(output: Output): boolean {
  return 'data' in output && (output.metadata.etastar as Json | undefined)?.transient === true;
}

export function isFigure(output: Output): boolean {
  return 'data' in output && PLOTLY_MIME in output.data;
}

/** Joins neighbouring prints, which the kernel cuts into messages by the clock. */
export function mergeStreams(outputs: Output[]): Output[] {
  const merged: Output[] = [];
  for (const output of outputs) {
    const last = merged.at(-1);
    if (output.output_type !== 'stream') merged.push(output);
    else if (last?.output_type === 'stream' && last.name === output.name) last.text += output.text;
    else merged.push({ ...output });
  }
  return merged;
}

/** Turns the kernel's messages into outputs. A display can be updated from any later cell. */
export class OutputCollector {
  private outputs: Output[] = [];
  private readonly displays = new Map<string, Output>();

  add({ header: { msg_type: type }, content }: Message): void {
    const { transient, ...fields } = content;
    const id = (transient as { display_id?: string } | undefined)?.display_id;
    if (type === 'update_display_data') {
      Object.assign(this.displays.get(id ?? '') ?? {}, fields);
    } else if (['stream', 'display_data', 'execute_result', 'error'].includes(type)) {
      const output = { output_type: type, ...fields } as Output;
      this.outputs.push(output);
      if (id) this.displays.set(id, output);
    }
  }

  /**
   * The outputs since the last call. Progress bars would change the file at every run, so they are kept only
   * where they show how far a failed cell got.
   */
  take(): Output[] {
    const outputs = this.outputs.splice(0);
    const failed = outputs.some((output) => output.output_type === 'error');
    return mergeStreams(outputs.filter((output) => failed || !isTransient(output) || isFigure(output)));
  }
}
