import { catalogue } from '../../../i18n/text.ts';
import de from './de.json';
import en from './en.json';
import es from './es.json';
import fr from './fr.json';
import it from './it.json';
import pt from './pt.json';

export const passesText = catalogue({ en, es, pt, fr, de, it });
