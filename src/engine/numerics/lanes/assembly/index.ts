// AssemblyScript, which the build compiles to WebAssembly with SIMD. `../kernels.ts` says what each function does.
export {
  add,
  addProduct,
  combine,
  copy,
  exponential,
  fill,
  multiply,
  squareRoot,
  stepGarch,
} from './arithmetic';
export { uniform } from './random';
export { countBelow, interpolate, pick, weighRows } from './tables';
export { setWidth } from './vectors';
