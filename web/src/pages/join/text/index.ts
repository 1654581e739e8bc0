import { packedCatalogue } from '../../../i18n/text.ts';
import en from './en.json';

export const joinText = packedCatalogue('join', en);
