import { catalogue } from '../../i18n/text.ts';
import en from './en.json';

export const consoleText = catalogue({ en, es: en, pt: en, fr: en, de: en, it: en });
