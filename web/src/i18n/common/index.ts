import { packedCatalogue } from '../text.ts';
import en from './en.json';

export const commonText = packedCatalogue('common', en);
