import { useLayoutEffect } from 'preact/hooks';
import { useLatest } from '../../../lib/latest.ts';
import { isCardCode } from './card-code.ts';
import { type Keystroke, readingsOf } from './keystrokes.ts';

/** Ends a whole code from a scanner that sends no Enter. */
const SILENCE_MS = 300;
/** How long to wait for the rest of one, since Bluetooth can stall halfway. */
const STALL_MS = 3000;
/** Fewer keys than this in one run are a person using the keyboard. */
const SHORTEST_SCAN = 8;

/** Listens for USB and Bluetooth scanners, wherever the focus is, except in a field that someone is typing in. */
export function useKeyboardScanner(onScan: (readings: string[]) => void) {
  const deliver = useLatest(onScan);

  useLayoutEffect(() => {
    let keystrokes: Keystroke[] = [];
    let silence: number | undefined;

    function finish() {
      clearTimeout(silence);
      const isScan = keystrokes.length >= SHORTEST_SCAN;
      if (isScan) deliver(readingsOf(keystrokes));
      keystrokes = [];
      return isScan;
    }

    function onKeyDown(event: KeyboardEvent) {
      const { key, code } = event;
      if (event.target instanceof HTMLInputElement) return;
      if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
      if (key === 'Enter' || key === 'Tab') {
        // A scan's Enter must not press the focused button, which could be Sign out.
        if (finish()) event.preventDefault();
      } else if (key.length === 1 && key !== ' ') {
        // Nor may its letters pick from a focused list, or open the browser's quick find.
        event.preventDefault();
        keystrokes.push({ key, code });
        clearTimeout(silence);
        silence = window.setTimeout(finish, readingsOf(keystrokes).some(isCardCode) ? SILENCE_MS : STALL_MS);
      }
    }

    addEventListener('keydown', onKeyDown);
    return () => {
      removeEventListener('keydown', onKeyDown);
      clearTimeout(silence);
    };
  }, [deliver]);
}
