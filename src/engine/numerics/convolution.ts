import FFT from 'fft.js';

/** Convolves series of one length with sets of lag weights by the fast Fourier transform, in n log n steps. */
export class Convolution {
  private readonly fft: FFT;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  /** `lags` counts the weights, that of lag 0 included. */
  constructor(
    private readonly length: number,
    lags: number,
  ) {
    // The padding keeps the end of a series from wrapping round to its start.
    this.fft = new FFT(2 ** Math.ceil(Math.log2(length + lags)));
    this.input = new Float64Array(2 * this.fft.size);
    this.output = new Float64Array(2 * this.fft.size);
  }

  /** Transforms a series, or one or two sets of weights. The second set rides in the imaginary parts at no cost. */
  transform(first: Float64Array, second?: Float64Array): Float64Array {
    const input = this.input.fill(0);
    for (let i = 0; i < first.length; i++) input[2 * i] = first[i];
    for (let i = 0; second && i < second.length; i++) input[2 * i + 1] = second[i];
    const spectrum = new Float64Array(input.length);
    this.fft.transform(spectrum, input);
    return spectrum;
  }

  /** Given the transforms of a series x and of weights w, writes Σ w_i x_{t−i} for each set. x is 0 before it starts. */
  write(series: Float64Array, weights: Float64Array, first: Float64Array, second?: Float64Array): void {
    const { input, output, length } = this;
    for (let i = 0; i < input.length; i += 2) {
      input[i] = series[i] * weights[i] - series[i + 1] * weights[i + 1];
      input[i + 1] = series[i] * weights[i + 1] + series[i + 1] * weights[i];
    }
    this.fft.inverseTransform(output, input);
    for (let t = 0; t < length; t++) first[t] = output[2 * t];
    for (let t = 0; second && t < length; t++) second[t] = output[2 * t + 1];
  }
}
