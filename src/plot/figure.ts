import { extname } from 'node:path';
import { describeValue } from '../checks.js';
import { saveFile } from '../atomic.js';
import { InputError } from '../errors.js';
import { escapeHtml } from '../text.js';
import { readable } from './labels.js';
import { packed } from './packing.js';
import { plotlyScript, renderPng, renderSvg } from './picture.js';

/** A trace, layout or frame, with any of plotly's attributes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type PlotlyObject = Record<string, any>;

export const DISPLAY = Symbol.for('Jupyter.display');
const CONFIG = { displaylogo: false, showSendToCloud: false };

/** A plotly figure. Change `data`, `layout` and `frames` at will, before showing or saving it. */
export class Figure {
  constructor(
    public data: PlotlyObject[],
    public layout: PlotlyObject = {},
    public frames: PlotlyObject[] = [],
  ) {}

  /** Writes a .png, an .svg, or an .html page that needs no network. */
  async save(path: string): Promise<void> {
    const format = typeof path === 'string' ? extname(path).toLowerCase() : '';
    if (format === '.png') saveFile(path, await renderPng(this));
    else if (format === '.svg') saveFile(path, await renderSvg(this));
    else if (format === '.html') saveFile(path, this.page());
    else throw new InputError(`A figure is saved as .png, .svg or .html; found ${describeValue(path)}.`);
  }

  toString(): string {
    const title = readable(String(this.layout.title?.text ?? this.layout.title ?? '')).join(', ');
    return `Figure${title && `: ${title}`}${this.frames.length > 0 ? ` (${this.frames.length} frames)` : ''}`;
  }

  /** @internal */
  [DISPLAY](): Record<string, unknown> {
    return { 'application/vnd.plotly.v1+json': this.specification(), 'text/plain': this.toString() };
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  private specification(): object {
    const { data, frames } = packed(this.data, this.frames);
    return { data, layout: this.layout, ...(frames.length > 0 && { frames }), config: CONFIG };
  }

  private page(): string {
    const json = JSON.stringify(this.specification(), (_, value: unknown) =>
      ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
    );
    // With no '<' in it, the figure's text cannot end the script.
    return [
      `<!doctype html>\n<meta charset="utf-8">\n<title>${escapeHtml(this.toString())}</title>\n<div id="figure"></div>`,
      `<script>${plotlyScript()}</script>`,
      `<script>Plotly.newPlot('figure', ${json.replaceAll('<', '\\u003c')});</script>\n`,
    ].join('\n');
  }
}
