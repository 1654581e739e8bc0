import { packedCatalogue } from '../../../i18n/text.ts';
import en from './en.json';

export const cardText = packedCatalogue('card', en);
