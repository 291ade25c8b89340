// Compiles the vector kernels to WebAssembly, and writes its bytes as a module, since the engine reads no files.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FOLDER = 'src/engine/numerics/lanes';
/** Of 64 KB. The largest tables take under half of this, and a page costs nothing until it is written. */
const PAGES = 512;

let bytes;
const { error } = await asc.main(
  [
    ...[`${FOLDER}/assembly/index.ts`, '--outFile', 'kernels.wasm', '--enable', 'simd'],
    ...['-O3', '--noAssert', '--runtime', 'stub'],
    // 112 is about vectors that cross to JavaScript, and only the kernels' own helpers take any.
    ...['--disableWarning', '112'],
    ...['--initialMemory', String(PAGES), '--maximumMemory', String(PAGES)],
  ],
  { stderr: process.stderr, writeFile: (_name, contents) => void (bytes = contents) },
);
if (error) process.exit(1);
mkdirSync(`${FOLDER}/generated`, { recursive: true });
writeFileSync(`${FOLDER}/generated/kernel-bytes.ts`, `export const KERNEL_BYTES: number[] = [${bytes}];\n`);
