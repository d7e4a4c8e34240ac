/** Plotly figures as SVG and PNG, with no browser. The heavy parts load with the first picture. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export interface PictureSpec {
  data: readonly object[];
  layout?: object;
  /** An animation is pictured as it stands before it plays. */
  frames?: readonly object[];
}

/** The text of plotly.js, for pages that must work offline. */
export function plotlyScript(): string {
  return readFileSync(createRequire(import.meta.url).resolve('plotly.js-dist-min'), 'utf8');
}

export async function renderSvg(spec: PictureSpec): Promise<string> {
  const { drawSvg } = await import('./picture/page.js');
  return drawSvg(spec, plotlyScript);
}

/** One pixel for each unit of the layout's width and height, in at most 256 colours. */
export async function renderPng(spec: PictureSpec): Promise<Uint8Array> {
  const { rasterize } = await import('./picture/raster.js');
  return rasterize(await renderSvg(spec));
}
