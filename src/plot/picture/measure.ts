/** jsdom lays nothing out. plotly places legends, titles and margins by measuring text, so that is done here. */
import type { DOMWindow } from 'jsdom';
import { ASCENT, DESCENT, textWidth } from './font.js';

type Point = [x: number, y: number];

const attribute = (element: Element, name: string): number => parseFloat(element.getAttribute(name) ?? '') || 0;

function ownStyle(element: Element, name: string): string | undefined {
  const declared = new RegExp(`(?:^|;)\\s*${name}:\\s*([^;]+)`).exec(element.getAttribute('style') ?? '');
  return declared?.[1] ?? element.getAttribute(name) ?? undefined;
}

function style(element: Element | null, name: string): string | undefined {
  return element ? (ownStyle(element, name) ?? style(element.parentElement, name)) : undefined;
}

function fontSize(element: Element | null): number {
  if (!element) return 12;
  const size = ownStyle(element, 'font-size') ?? '100%';
  return size.endsWith('%') ? (parseFloat(size) / 100) * fontSize(element.parentElement) : parseFloat(size);
}

function width(node: Node): number {
  const parent = node.parentElement;
  if (node.nodeType !== node.TEXT_NODE) return [...node.childNodes].reduce((sum, child) => sum + width(child), 0);
  return textWidth(node.textContent ?? '', /bold|[6-9]00/.test(style(parent, 'font-weight') ?? '')) * fontSize(parent);
}

const corners = (x: number, y: number, w: number, h: number): Point[] => [
  [x, y],
  [x + w, y],
  [x, y + h],
  [x + w, y + h],
];

function textCorners(text: Element): Point[] {
  const size = fontSize(text);
  const shift = { middle: 0.5, end: 1 }[style(text, 'text-anchor') ?? ''] ?? 0;
  const lines = [...text.children].filter((child) => child.classList.contains('line'));
  return (lines.length > 0 ? lines : [text]).flatMap((line) => {
    if (!line.textContent) return [];
    const baseline =
      attribute(text, 'y') + attribute(line, 'dy') * (line.getAttribute('dy')?.endsWith('em') ? size : 1);
    const length = width(line);
    return corners(attribute(text, 'x') - shift * length, baseline - ASCENT * size, length, (ASCENT + DESCENT) * size);
  });
}

/** Applies an element's own `transform`. */
function transformed(element: Element, points: Point[]): Point[] {
  const steps = [...(element.getAttribute('transform') ?? '').matchAll(/(\w+)\(([^)]*)\)/g)];
  return steps.reduceRight((moved, [, name, list]) => {
    const [a, b, c] = list
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    const [cos, sin] = [Math.cos((a * Math.PI) / 180), Math.sin((a * Math.PI) / 180)];
    return moved.map(([x, y]): Point => {
      if (name === 'translate') return [x + a, y + (b ?? 0)];
      if (name === 'scale') return [x * a, y * (b ?? a)];
      const [cx, cy] = [b ?? 0, c ?? 0];
      return name === 'rotate' ? [cx + (x - cx) * cos - (y - cy) * sin, cy + (x - cx) * sin + (y - cy) * cos] : [x, y];
    });
  }, points);
}

/** The vertices of a path, with each curve taken as its chord. */
function vertices(path: Element): Point[] {
  const points: Point[] = [];
  for (const [, command, list] of (path.getAttribute('d') ?? '').matchAll(/([mlhvcsqtaz])([^mlhvcsqtaz]*)/gi)) {
    const numbers = (list.match(/-?[\d.]+(e[-+]?\d+)?/g) ?? []).map(Number);
    const kind = command.toUpperCase();
    const size = { H: 1, V: 1, C: 6, S: 4, Q: 4, A: 7 }[kind] ?? 2;
    if (kind === 'Z' && points.length > 0) points.push(points[0]);
    for (let end = size; end <= numbers.length; end += size) {
      const [x, y] = points.at(-1) ?? [0, 0];
      const [x0, y0] = kind === command ? [0, 0] : [x, y];
      const last = numbers[end - 1];
      points.push(kind === 'H' ? [x0 + last, y] : kind === 'V' ? [x, y0 + last] : [x0 + numbers[end - 2], y0 + last]);
    }
  }
  return points;
}

/** Points that span an element, in its own coordinates. */
function outline(element: Element): Point[] {
  if (ownStyle(element, 'display') === 'none') return [];
  if (element.localName === 'text') return textCorners(element);
  if (element.localName === 'path') return vertices(element);
  if (element.localName === 'rect' || element.localName === 'svg') {
    const [x, y, w, h] = ['x', 'y', 'width', 'height'].map((name) => attribute(element, name));
    return corners(x, y, w, h);
  }
  return element.localName === 'g' ? [...element.children].flatMap((child) => transformed(child, outline(child))) : [];
}

function bounds(points: Point[]): object {
  let [left, top] = points[0] ?? [0, 0];
  let [right, bottom] = [left, top];
  for (const [x, y] of points) {
    [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), Math.max(bottom, y)];
  }
  return { x: left, y: top, left, top, right, bottom, width: right - left, height: bottom - top };
}

const measuredPaths = new WeakMap<Element, { d: string | null; points: Point[]; distances: number[] }>();

/** Contour labels walk along a path many times. */
function measuredPath(path: Element): { points: Point[]; distances: number[] } {
  const d = path.getAttribute('d');
  const known = measuredPaths.get(path);
  if (known?.d === d) return known;
  const points = vertices(path);
  let sum = 0;
  const distances = points.map(([x, y], n) => (sum += n && Math.hypot(x - points[n - 1][0], y - points[n - 1][1])));
  measuredPaths.set(path, { d, points, distances });
  return { points, distances };
}

export function installMeasuring(window: DOMWindow): void {
  Object.assign(window.SVGElement.prototype, {
    getBBox(this: Element) {
      return bounds(outline(this));
    },
    getBoundingClientRect(this: Element) {
      const onPage = (element: Element | null, points: Point[]): Point[] =>
        element ? onPage(element.parentElement, transformed(element, points)) : points;
      return bounds(onPage(this, outline(this)));
    },
    getComputedTextLength(this: Element) {
      return width(this);
    },
    getTotalLength(this: Element) {
      return measuredPath(this).distances.at(-1) ?? 0;
    },
    getPointAtLength(this: Element, distance: number) {
      const { points, distances } = measuredPath(this);
      const next = distances.findIndex((reached) => reached > Math.max(0, distance));
      const [[x0, y0], [x1, y1]] = next < 0 ? Array(2).fill(points.at(-1) ?? [0, 0]) : points.slice(next - 1);
      const part = next < 0 ? 0 : (distance - distances[next - 1]) / (distances[next] - distances[next - 1]);
      return { x: x0 + part * (x1 - x0), y: y0 + part * (y1 - y0) };
    },
  });
}
