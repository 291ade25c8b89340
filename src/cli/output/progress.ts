const WIDTH = 30;
/** Quick work shows no bar. */
const QUIET_MS = 300;

export interface ProgressBar {
  show: (fraction: number) => void;
  clear: () => void;
}

/** A bar on standard error, where that is a terminal. */
export function progressBar(label: string): ProgressBar {
  const [started, { stderr }] = [performance.now(), process];
  let shown = false;
  return {
    show: (fraction) => {
      const elapsed = performance.now() - started;
      if (!stderr.isTTY || elapsed < QUIET_MS) return;
      const filled = Math.round(WIDTH * fraction);
      const left = fraction > 0.05 ? `, ${Math.ceil((elapsed * (1 / fraction - 1)) / 1000)} s left` : '';
      stderr.write(
        `\r${label} ${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${Math.floor(100 * fraction)}%${left}\x1b[K`,
      );
      shown = true;
    },
    clear: () => void (shown && stderr.write('\r\x1b[K')),
  };
}
