// The package is ESM; jest runs it as CommonJS, which is why the `.js` suffix is mapped away.
export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.(ts|m?js)$': [
      '@swc/jest',
      { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' }, module: { type: 'commonjs' } },
    ],
  },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Packages that ship as ESM only must be transformed too.
  transformIgnorePatterns: [
    '/node_modules/(?!(hyparquet[a-z-]*|hysnappy|p-map|typebox)/)',
    '<rootDir>/dist/',
  ],
  // Without this, every use of Math crosses the sandbox and numeric code runs about 80 times slower.
  sandboxInjectedGlobals: ['Math'],
  testTimeout: 60_000,
  maxWorkers: 2,
};
