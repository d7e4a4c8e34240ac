/** As much of a canvas as plotly needs to paint a heatmap. */
import type { DOMWindow } from 'jsdom';
import { truecolourPng } from './png.js';

interface Pixels {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** plotly writes the colours of cells as `rgba(r,g,b,a)`. */
function parseColour(colour: string): number[] {
  const [red, green, blue, alpha = 1] = (colour.match(/[\d.]+(e-\d+)?/g) ?? []).map(Number);
  return [red, green, blue, 255 * alpha];
}

class Context {
  fillStyle = 'rgba(0,0,0,1)';
  readonly pixels: Pixels;

  constructor(width: number, height: number) {
    this.pixels = this.createImageData(width, height);
  }

  createImageData(width: number, height: number): Pixels {
    return { width, height, data: new Uint8ClampedArray(4 * Math.floor(width) * Math.floor(height)) };
  }

  putImageData({ data }: Pixels): void {
    this.pixels.data.set(data.subarray(0, this.pixels.data.length));
  }

  fillRect(x: number, y: number, w: number, h: number): void {
    const { width, height, data } = this.pixels;
    const colour = parseColour(this.fillStyle);
    // A reversed axis gives negative sizes.
    const span = (from: number, size: number, limit: number): number[] =>
      [Math.min(from, from + size), Math.max(from, from + size)].map((edge) =>
        Math.max(0, Math.min(limit, Math.round(edge))),
      );
    const [[left, right], [top, bottom]] = [span(x, w, width), span(y, h, height)];
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) data.set(colour, 4 * (row * width + column));
    }
  }
}

export function installCanvas(window: DOMWindow): void {
  const contexts = new WeakMap<HTMLCanvasElement, Context>();
  const context = (canvas: HTMLCanvasElement): Context => {
    const found = contexts.get(canvas) ?? new Context(canvas.width, canvas.height);
    contexts.set(canvas, found);
    return found;
  };
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext(this: HTMLCanvasElement, kind: string) {
      return kind === '2d' ? context(this) : null;
    },
    toDataURL(this: HTMLCanvasElement) {
      const { width, height, data } = context(this).pixels;
      return `data:image/png;base64,${truecolourPng(width, height, data).toString('base64')}`;
    },
  });
}
