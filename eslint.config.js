import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

// Imports run one way: each layer may use only those after it.
const LAYERS = ['cli', 'library', 'api', 'service', 'jobs', 'store', 'ingest', 'engine'];

const layerRules = LAYERS.slice(1).map((layer, index) => {
  const above = LAYERS.slice(0, index + 1);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${above.join('|')})/`,
      message: `Imports run one way: ${LAYERS.join(' > ')}.`,
    },
  ];
  if (layer === 'engine') patterns.push({ regex: '^node:', message: 'The engine does no I/O.' });
  return { files: [`src/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

const NODE_GLOBALS = ['process', 'console', 'Buffer', 'URL', 'fetch', 'performance', 'structuredClone'];

export default defineConfig(
  { ignores: ['dist', 'coverage', 'src/**/generated'] },
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, 'readonly'])) },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      eqeqeq: 'error',
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  layerRules,
  {
    files: ['src/api/dashboard/browser/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(node:|(\\.\\./){3}(?!.*engine/remedy\\.js$))',
              allowTypeImports: true,
              message:
                'The dashboard uses the public API alone: it takes only types from the service, and the rewording of remedies.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/engine/**/*.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'Date',
          property: 'now',
          message: 'The engine has no clock: take the time as an argument.',
        },
        { object: 'Math', property: 'random', message: 'Use the seeded generator.' },
      ],
    },
  },
);
