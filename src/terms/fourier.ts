function copy(input: Float64Array, from: number, output: Float64Array, to: number): void {
  output[2 * to] = input[2 * from];
  output[2 * to + 1] = input[2 * from + 1];
}

/** The discrete Fourier transform of any length, by Cooley and Tukey's splitting into prime factors. */
export class Fourier {
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  private readonly gathered: Float64Array;

  constructor(readonly size: number) {
    this.cos = Float64Array.from({ length: size }, (_, n) => Math.cos((2 * Math.PI * n) / size));
    this.sin = Float64Array.from({ length: size }, (_, n) => Math.sin((2 * Math.PI * n) / size));
    this.gathered = new Float64Array(2 * size);
  }

  /** output_m = sum_n input_n exp(sign 2 pi i m n / size). Real and imaginary parts alternate. */
  transform(input: Float64Array, output: Float64Array, sign: 1 | -1): void {
    this.split(input, 0, 1, output, 0, sign);
  }

  /** The factor 2, which most sizes are full of: even + w odd and even - w odd, in place. */
  private joinHalves(values: Float64Array, to: number, part: number, step: number, sign: number): void {
    for (let m = 0; m < part; m++) {
      const even = 2 * (to + m);
      const odd = even + 2 * part;
      const cos = this.cos[m * step];
      const sin = sign * this.sin[m * step];
      const re = values[odd] * cos - values[odd + 1] * sin;
      const im = values[odd + 1] * cos + values[odd] * sin;
      values[odd] = values[even] - re;
      values[odd + 1] = values[even + 1] - im;
      values[even] += re;
      values[even + 1] += im;
    }
  }

  /** Transforms every `step`th value from `from`, into the values that start at `to`. */
  private split(input: Float64Array, from: number, step: number, output: Float64Array, to: number, sign: number): void {
    const { size, cos, sin, gathered } = this;
    const length = size / step;
    if (length === 1) return copy(input, from, output, to);
    let prime = 2;
    while (length % prime !== 0) prime++;
    const part = length / prime;
    for (let r = 0; r < prime; r++) {
      if (part > 1) this.split(input, from + r * step, step * prime, output, to + r * part, sign);
      else copy(input, from + r * step, output, to + r);
    }
    if (prime === 2) return this.joinHalves(output, to, part, step, sign);
    for (let m = 0; m < part; m++) {
      for (let r = 0; r < prime; r++) {
        gathered[2 * r] = output[2 * (to + r * part + m)];
        gathered[2 * r + 1] = output[2 * (to + r * part + m) + 1];
      }
      for (let wave = m; wave < length; wave += part) {
        let re = 0;
        let im = 0;
        for (let r = 0, angle = 0; r < prime; r++, angle = (angle + wave * step) % size) {
          re += gathered[2 * r] * cos[angle] - gathered[2 * r + 1] * sign * sin[angle];
          im += gathered[2 * r + 1] * cos[angle] + gathered[2 * r] * sign * sin[angle];
        }
        output[2 * (to + wave)] = re;
        output[2 * (to + wave) + 1] = im;
      }
    }
  }
}
