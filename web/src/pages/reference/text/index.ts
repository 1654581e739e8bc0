import { catalogue, translator } from '../../../i18n/text.ts';
import en from './en.json';

/** Like the document that it shows, the reference is in English only. */
export const t = translator(catalogue({ en, es: en, pt: en, fr: en, de: en, it: en }));
