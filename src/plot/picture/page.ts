/** plotly.js in a jsdom window of its own, so that none of its globals reach the user's. */
import { JSDOM, VirtualConsole } from 'jsdom';
import type { PictureSpec } from '../picture.js';
import { installCanvas } from './canvas.js';
import { FONT_FAMILY } from './font.js';
import { installMeasuring } from './measure.js';

interface Plotly {
  toImage(figure: unknown, options: object): Promise<string>;
}

const DEFAULT_SIZE = { width: 700, height: 450 };

let page: { Plotly: Plotly; JSON: JSON } | undefined;
let queue: Promise<unknown> = Promise.resolve();

function openPage(plotlyScript: string): NonNullable<typeof page> {
  const { window } = new JSDOM('<!doctype html><body></body>', {
    runScripts: 'outside-only',
    virtualConsole: new VirtualConsole(),
  });
  installCanvas(window);
  installMeasuring(window);
  Object.assign(window, { TextDecoder, TextEncoder, structuredClone });
  Object.assign(window.URL, { createObjectURL: () => '', revokeObjectURL: () => undefined });
  window.eval(plotlyScript);
  // Its style rules concern the interactive page only, and jsdom would match each of them to every element.
  for (const style of window.document.querySelectorAll('style')) style.remove();
  return { Plotly: window.Plotly, JSON: window.JSON };
}

/** WebGL traces have twins that draw in SVG. The others that need WebGL cannot be pictured. */
function withoutWebGl(trace: { type?: string }): object {
  const { type = 'scatter' } = trace;
  if (
    /3d$|^(surface|cone|streamtube|volume|isosurface|splom|parcoords)$|map(box)?$/.test(type) &&
    !/(heat|tree)map/.test(type)
  ) {
    throw new Error(`A '${type}' trace needs WebGL, so only a browser can draw it.`);
  }
  return { ...trace, type: type.replace(/gl$/, '') };
}

async function draw({ data, layout }: PictureSpec, plotlyScript: () => string): Promise<string> {
  // JSON makes plain arrays of the page's own realm, gaps of NaN, and a copy that plotly is free to change.
  const json = JSON.stringify({ data: data.map(withoutWebGl), layout: layout ?? {} }, (_, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
  page ??= openPage(plotlyScript());
  const figure = page.JSON.parse(json);
  const { width = DEFAULT_SIZE.width, height = DEFAULT_SIZE.height } = figure.layout;
  // Buttons and sliders do nothing in a picture.
  delete figure.layout.updatemenus;
  delete figure.layout.sliders;
  const options = Object.assign(page.JSON.parse('{}'), { format: 'svg', imageDataOnly: true, width, height });
  return tidy(await page.Plotly.toImage(figure, options));
}

/** Names the font that the text was measured in, and numbers plotly's random ids so that a figure has one SVG. */
function tidy(svg: string): string {
  const ids = new Map([...svg.matchAll(/<[^>]* id="([^"]+)"/g)].map(([, id], index) => [id, `p${index}`]));
  return svg.replace(/<[^>]+>/g, (tag) =>
    tag
      .replace(/font-family: [^;"]+/g, `font-family: '${FONT_FAMILY}', 'Open Sans', Arial, sans-serif`)
      .replace(/( id="|url\(['"]?#)([^"')]+)/g, (all, before, id) => (ids.has(id) ? before + ids.get(id) : all))
      // Of plotly's list of ways to ask for sharp cells, resvg knows only this one.
      .replace(/(image-rendering:[^;"]+;? ?)+/, 'image-rendering: optimizeSpeed;')
      .replace(/ (class|data-[\w-]+)="[^"]*"/g, ''),
  );
}

export function drawSvg(spec: PictureSpec, plotlyScript: () => string): Promise<string> {
  const svg = queue.then(() => draw(spec, plotlyScript));
  queue = svg.catch(() => undefined);
  return svg;
}
