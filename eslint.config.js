import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

export default defineConfig(
  {
    ignores: [
      'web/dist',
      'web/src/api/generated.d.ts',
      'tests/browser/results',
      'tests/bench/peers/build',
      'clients/*/dist',
    ],
  },
  js.configs.recommended,
  typescript.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  // TypeScript checks these too, and knows their globals.
  { files: ['examples/**/*.js'], rules: { 'no-undef': 'off' } },
  {
    files: ['web/src/**'],
    plugins: { hooks },
    rules: {
      'hooks/rules-of-hooks': 'error',
      'hooks/exhaustive-deps': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInnerHTML|innerHTML|outerHTML|insertAdjacentHTML)$/]',
          message: 'Vendor and member text must never be treated as markup.',
        },
        { selector: 'JSXText[value=/[A-Za-z]{2}/]', message: 'Text comes from a catalogue.' },
      ],
    },
  },
);
