// The browser checks a field's constraints. The words are ours, so that they follow the page's language.

import { translator } from '../../i18n/text.ts';
import { consoleText } from '../text/index.ts';

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const t = translator(consoleText);

export function controlsOf(form: HTMLFormElement): Control[] {
  return [...form.querySelectorAll<Control>('input[name], select[name], textarea[name]')];
}

export function describeInvalid(control: Control): string {
  if (control instanceof HTMLInputElement) {
    const { minLength, title, validity } = control;
    if (validity.customError) return control.validationMessage;
    if (validity.tooShort) return t('tooShort', { count: minLength });
    if (validity.patternMismatch) return title;
  }
  return t(control.validity.valueMissing ? 'required' : 'invalid');
}

export function reveal(control: Control) {
  control.closest('details')?.setAttribute('open', '');
  control.focus();
}
